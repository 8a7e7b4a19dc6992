package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.DumpTool;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.place.Address;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What the dump program writes, without all that differs between two databases with one schema. */
public record MysqlDump(Session session, boolean withGrants) {
    public String write(@Nullable Address address) throws SQLException {
        String database = session.place().schema();
        Map<String, String> settings = DumpTool.settingsOf(address);
        String socket = settings.get("localSocket");
        List<String> arguments = new ArrayList<>(
                socket != null
                        ? List.of("--socket=" + socket)
                        : List.of(
                                "--protocol=tcp",
                                "--host=" + settings.get("host"),
                                "--port=" + settings.getOrDefault("port", "3306")));
        arguments.addAll(List.of(
                "--user=" + session.place().user(),
                "--no-data",
                "--routines",
                "--events",
                "--skip-comments",
                "--skip-add-drop-table",
                "--skip-lock-tables",
                "--no-tablespaces",
                "--default-character-set=utf8mb4",
                "--ignore-table=" + session.place().historySchema() + "."
                        + session.place().table(),
                "--",
                database));
        String dump = PrintedBytes.decode(DumpTool.run(
                session.schemas().product().startsWith("MariaDB")
                        ? List.of("mariadb-dump", "mysqldump")
                        : List.of("mysqldump", "mariadb-dump"),
                arguments,
                Map.of("MYSQL_PWD", settings.getOrDefault("password", ""))));
        if (dump.lines().anyMatch(line -> line.matches("  `.*` ((enum|set)\\(|.* DEFAULT ')[^)]*\\?.*"))) {
            LoggerFactory.getLogger(MysqlDump.class)
                    .warn(
                            "A default or an enum in the schema file holds a ?. The server prints an emoji that way, so check it before the file is loaded");
        }
        // Counters, owners and the database's name are no part of the schema.
        return withOneCollation(dump)
                        .replace(session.names().quote(database) + ".", "")
                        .replaceAll("(?m)^(\\) ENGINE=\\w+) AUTO_INCREMENT=\\d+", "$1")
                        .replaceAll("(?m)^(?:DO|SELECT) SETVAL\\(.*\n|^/\\*M?!999999.*\n|^ALTER DATABASE .*\n", "")
                        .replaceAll(" DEFINER=`[^`]*`(?:@`[^`]*`)?", "")
                + (withGrants ? grants() : "");
    }

    /** MySQL names a column's character set beside its collation only once a restore has named that collation. */
    private static String withOneCollation(String dump) {
        return dump.replaceAll(
                "(?m)^(  `(?:[^`]|``)+` \\w+(?:\\(\\d+\\)|\\('.*'\\))?) CHARACTER SET (\\w+) (COLLATE \\2_)", "$1 $3");
    }

    private String grants() throws SQLException {
        MysqlRights rights = new MysqlRights(session);
        if (!rights.seesGrants()) {
            throw new PilgrimException(
                    "This user may not see the grants of other users. Nothing was written.",
                    "Grant it SELECT on the database mysql, or leave out `grants`.");
        }
        return rights.grants().stream()
                .filter(grant -> grant.table() == null
                        || !session.place().isOwn(grant.table().name()))
                .map(grant -> grant.definition() + ";\n")
                .sorted()
                .collect(Collectors.joining());
    }
}
