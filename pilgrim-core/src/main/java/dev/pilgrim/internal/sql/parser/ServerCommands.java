package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;

/** The commands that change the whole server, by their first words. A replay on a scratch database refuses them. */
final class ServerCommands {
    private static final List<String> STARTS = List.of(
            "SHUTDOWN",
            "RESTART",
            "KILL",
            "INSTALL",
            "UNINSTALL",
            "CLONE",
            "BINLOG",
            "PURGE BINARY",
            "PURGE MASTER",
            "CHANGE",
            "STOP",
            "RESET MASTER",
            "RESET SLAVE",
            "RESET REPLICA",
            "RESET BINARY",
            "RESET PERSIST",
            "START SLAVE",
            "START REPLICA",
            "START GROUP_REPLICATION",
            "ALTER INSTANCE",
            "ALTER SYSTEM",
            "SET PASSWORD",
            "RENAME USER",
            "RECONFIGURE");

    private ServerCommands() {}

    static boolean match(TokenRange command) {
        String verb = command.keyword();
        return STARTS.contains(verb)
                || STARTS.contains(verb + " " + command.drop(1).keyword());
    }
}
