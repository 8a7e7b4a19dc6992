package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.mysql.schema.TableNames;
import dev.pilgrim.internal.effects.Mention;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.fence.Exits;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.text.Excerpt;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What reaches beyond a database on MySQL and MariaDB: qualified names, accounts, the server's own state, and some engines. */
final class MysqlExits extends Exits {
    private static final List<String> SERVER_COMMANDS = List.of(
            "SHUTDOWN",
            "RESTART",
            "KILL",
            "INSTALL",
            "UNINSTALL",
            "CLONE",
            "BINLOG",
            "PURGE",
            "CHANGE MASTER",
            "CHANGE REPLICATION",
            "RESET MASTER",
            "RESET SLAVE",
            "RESET REPLICA",
            "RESET BINARY",
            "RESET PERSIST",
            "STOP",
            "START SLAVE",
            "START REPLICA",
            "START GROUP_REPLICATION",
            "ALTER INSTANCE",
            "CREATE SERVER",
            "CREATE OR REPLACE SERVER",
            "ALTER SERVER",
            "DROP SERVER",
            "CREATE TABLESPACE",
            "ALTER TABLESPACE",
            "DROP TABLESPACE",
            "SET PASSWORD",
            "RENAME USER");
    private static final Set<String> REMOTE_ENGINES = Set.of("federated", "federatedx", "connect", "spider");

    private final String database;
    private final @Nullable Set<String> accounts;

    /** @param accounts the names of the server's users and roles in lower case, or null if this user may not list them */
    MysqlExits(Neighbours neighbours, String database, @Nullable Set<String> accounts) {
        super(neighbours, false);
        this.database = database.toLowerCase(Locale.ROOT);
        this.accounts = accounts;
    }

    @Override
    public boolean isOutside(Mention mention) {
        return super.isOutside(mention)
                || (neighbours.sharesServer()
                        && mention.parts().size() > 1
                        && List.of("mysql", "performance_schema")
                                .contains(mention.parts().get(0)));
    }

    @Override
    public boolean isColumn(Mention mention, Tokens view) {
        TableNames tables = new TableNames(view);
        return mention.use() == Mention.Use.READ
                && mention.parts().size() == 2
                && IntStream.range(0, view.size())
                        .noneMatch(i -> tables.startsAt(i)
                                && view.is(i + 1, ".")
                                && Name.plain(view, i).equals(mention.parts().get(0)));
    }

    @Override
    public @Nullable String reach(Tokens tokens) {
        // A grant names objects without changing them.
        return tokens.isAny(0, "GRANT", "REVOKE") ? reachAt(tokens, 0) : super.reach(tokens);
    }

    @Override
    protected @Nullable String reachAt(Tokens tokens, int at) {
        String reach = super.reachAt(tokens, at);
        if (reach != null || !neighbours.sharesServer()) {
            return reach;
        } else if (tokens.is(at, "INTO") && tokens.isAny(at + 1, "OUTFILE", "DUMPFILE")) {
            return "writes a file on the server";
        } else if (setsGlobal(tokens, at)) {
            return "changes a setting of the server";
        } else if (tokens.is(at, "USE") && Name.plain(tokens, at + 1).equals("mysql")) {
            return "enters the database mysql";
        } else if (tokens.isAny(at, "GRANT", "REVOKE") && !tokens.is(at + 1, "OPTION")) {
            return isLocalGrant(tokens, at) ? null : changedAccount(tokens, after(tokens, at, "TO", "FROM"));
        }
        int kind = tokens.is(at, "CREATE") ? at + 3 : at + 1;
        if ((tokens.isAny(at, "ALTER", "DROP") || tokens.follow(at, "CREATE", "OR", "REPLACE"))
                && tokens.isAny(kind, "USER", "ROLE")
                && startsCommand(tokens, at)) {
            return changedAccount(tokens, tokens.skip(tokens.skip(kind + 1, "IF", "EXISTS"), "IF", "NOT", "EXISTS"));
        } else if (tokens.follow(at, "SET", "DEFAULT", "ROLE")) {
            return changedAccount(tokens, after(tokens, at, "TO", "FOR"));
        }
        return startsCommand(tokens, at)
                        && !tokens.is(at + 1, ":")
                        && SERVER_COMMANDS.stream().anyMatch(command -> tokens.follow(at, command.split(" ", -1)))
                ? "changes the server as a whole"
                : null;
    }

    /** Unlike in ALTER TABLE t DROP role, or CASE WHEN a THEN stop END. */
    private static boolean startsCommand(Tokens tokens, int at) {
        return at == 0
                || (tokens.isAny(at - 1, ";", "BEGIN", "ATOMIC", "THEN", "ELSE", "DO", "LOOP", "REPEAT", "FOR", ")")
                        && !tokens.isAny(at + 1, "END", "ELSE", "WHEN", ",", "FROM", ")"));
    }

    private static boolean setsGlobal(Tokens tokens, int at) {
        if (!tokens.isAny(at, "GLOBAL", "PERSIST", "PERSIST_ONLY")) {
            return false;
        }
        boolean marked = tokens.follow(at - 2, "@", "@");
        int name = marked ? at + 2 : at + 1;
        return tokens.isAny(marked ? at - 3 : at - 1, "SET", ",")
                && (tokens.is(name, "TRANSACTION") || tokens.isAny(name + 1, "=", ":", "."));
    }

    private boolean isLocalGrant(Tokens tokens, int at) {
        int object = after(tokens, at, "ON");
        object = tokens.isAny(object, "TABLE", "FUNCTION", "PROCEDURE") ? object + 1 : object;
        return object < tokens.size()
                && !tokens.is(at + 1, "PROXY")
                && !tokens.contains("IDENTIFIED")
                && (!tokens.is(object + 1, ".") || Name.plain(tokens, object).equals(database));
    }

    /** The index after the first of these words in the command, or the end of all. */
    private static int after(Tokens tokens, int from, String... words) {
        for (int i = from; i < tokens.size() && !tokens.is(i, ";"); i++) {
            if (tokens.isAny(i, words)) {
                return i + 1;
            }
        }
        return tokens.size();
    }

    private @Nullable String changedAccount(Tokens tokens, int list) {
        for (int i = list; i == list || (i < tokens.size() && !tokens.is(i, ";")); i++) {
            String name = Name.plain(tokens, i);
            if ((i == list || tokens.is(i - 1, ","))
                    && (accounts == null
                            || accounts.contains(name)
                            || tokens.isAny(i, "CURRENT_USER", "CURRENT_ROLE", "USER", "PUBLIC")
                            || i >= tokens.size())) {
                return "changes the account " + Excerpt.line(name, 100);
            }
        }
        return null;
    }

    @Override
    public boolean linksTable(Tokens tokens) {
        int engine = tokens.isAny(0, "CREATE", "ALTER") && NestedSql.routineOf(tokens) == null
                ? tokens.indexOf("ENGINE")
                : -1;
        String name = engine < 0 ? "" : Name.plain(tokens, tokens.skip(engine + 1, "="));
        return REMOTE_ENGINES.contains(name)
                || ((name.equals("merge") || name.equals("mrg_myisam"))
                        && Mention.in(tokens).stream().anyMatch(this::isOutside));
    }
}
