package dev.pilgrim;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Finding;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Lint reports a lock for just those statements that the server refuses to run instantly, or in place with LOCK=NONE. */
class MysqlLintProofTest {
    private static final String FIRST = "2024-01-01/1_Tables.sql";
    private static final List<String> TABLES = List.of(
            "CREATE TABLE p (id int PRIMARY KEY)",
            "CREATE TABLE t (id int PRIMARY KEY, a int, r int NOT NULL, b varchar(10), w varchar(40), l varchar(100) CHARACTER SET latin1, m varchar(10) CHARSET utf8, f boolean,"
                    + " d decimal(9, 2), x text, ch char(5), ts datetime, vb varbinary(100), e enum('x', 'y'), g point NOT NULL, k varchar(10), KEY ik (k), CONSTRAINT c CHECK (r > 0))",
            "CREATE TABLE made (a int, v int AS (a + 1), s int AS (a + 2) STORED)",
            "CREATE TABLE nokey (a int NOT NULL, b varchar(100)) DEFAULT CHARSET = latin1",
            "CREATE TABLE numbered (id int AUTO_INCREMENT PRIMARY KEY)",
            "CREATE TABLE searched (id int PRIMARY KEY, a int, x text, FULLTEXT (x))",
            "CREATE TABLE mapped (id int PRIMARY KEY, a int, g point NOT NULL, SPATIAL INDEX (g))",
            "CREATE TABLE wide (id int PRIMARY KEY, s varchar(2000))",
            "CREATE TABLE old (a int) ENGINE = MyISAM",
            "CREATE TABLE ranges (a int) PARTITION BY RANGE (a) (PARTITION p0 VALUES LESS THAN (5))",
            "CREATE TABLE hashes (a int) PARTITION BY HASH (a) PARTITIONS 3");
    // MariaDB takes no such options with a change of partitions or of the engine, or passes over them.
    private static final String CHANGES = """
            t ADD z int
            t ADD z int FIRST
            t ADD z int DEFAULT (1 + 1)
            t ADD z int DEFAULT (a + 1)
            t ADD z datetime DEFAULT now()
            t ADD z datetime DEFAULT (now())
            t ADD z char(36) DEFAULT (uuid()) -- MARIADB
            t ADD z int CHECK (z > 0)
            t ADD z int UNIQUE
            t ADD z int REFERENCES p (id)
            t ADD z int AS (a) STORED
            t ADD z int GENERATED ALWAYS AS (a) VIRTUAL
            nokey ADD z int AUTO_INCREMENT PRIMARY KEY
            nokey ADD z serial
            nokey ADD PRIMARY KEY (a)
            t DROP PRIMARY KEY
            t DROP PRIMARY KEY, ADD PRIMARY KEY (id, r)
            t ADD FOREIGN KEY (a) REFERENCES p (id)
            t ADD CONSTRAINT fk FOREIGN KEY (a) REFERENCES p (id) -- after SET foreign_key_checks = 0
            t ADD CHECK (a > 0)
            t ADD CHECK (a > 0) NOT ENFORCED -- MYSQL
            t DROP CONSTRAINT c
            t ADD FULLTEXT (x)
            t ADD SPATIAL INDEX (g)
            t ADD INDEX (a)
            t ADD UNIQUE KEY u (a, x(9))
            t ADD UNIQUE (x) -- MARIADB
            t ADD INDEX ((a + 1)) -- MYSQL
            CREATE INDEX i ON t (a)
            CREATE FULLTEXT INDEX i ON t (x)
            t MODIFY id int AUTO_INCREMENT
            numbered MODIFY id int
            numbered MODIFY id int AUTO_INCREMENT COMMENT 'x'
            numbered AUTO_INCREMENT = 50
            t MODIFY a int NOT NULL
            t MODIFY r integer(11) NULL
            t MODIFY r int unsigned NOT NULL
            t MODIFY r bigint NOT NULL
            t MODIFY f tinyint(1)
            t CHANGE f f bool DEFAULT true
            t MODIFY d numeric(9, 2)
            t MODIFY d decimal(10, 2)
            t MODIFY b character varying(63)
            t MODIFY b varchar(64)
            t MODIFY w varchar(64)
            t MODIFY b varchar(5)
            t MODIFY b text
            t MODIFY b varchar(10) FIRST
            t MODIFY x mediumtext
            t MODIFY ch char(6)
            t MODIFY ts datetime(0)
            t MODIFY ts datetime(3)
            t MODIFY vb varbinary(200)
            t MODIFY vb varbinary(300)
            t MODIFY l varchar(200) CHARACTER SET latin1
            t MODIFY l varchar(300) CHARACTER SET latin1
            t MODIFY l varchar(100)
            nokey MODIFY b varchar(255)
            t MODIFY m varchar(10) CHARACTER SET utf8mb4
            t MODIFY b varchar(10) CHARACTER SET latin1
            t MODIFY b varchar(10) COLLATE utf8mb4_bin
            t MODIFY k varchar(10) COLLATE utf8mb4_bin
            t MODIFY k varchar(20)
            t MODIFY e enum('x', 'y', 'z')
            t MODIFY e enum('y', 'x')
            made MODIFY v int AS (a + 5)
            made MODIFY s int AS (a + 5) STORED
            made MODIFY s int AS (a + 2) STORED COMMENT 'x'
            made MODIFY s int
            t DROP b
            t ALTER a SET DEFAULT 1
            t CONVERT TO CHARACTER SET latin1
            t DEFAULT CHARACTER SET latin1
            t ENGINE = InnoDB
            t FORCE
            t ROW_FORMAT = COMPACT
            t ADD SYSTEM VERSIONING -- MARIADB
            searched ADD z int
            searched DROP a
            searched FORCE
            searched MODIFY a int NOT NULL
            searched MODIFY a int FIRST
            searched MODIFY a int DEFAULT 1
            mapped ADD z int
            mapped MODIFY a int NOT NULL
            mapped ADD z int, ADD INDEX (z)
            t ADD z int AS (a) VIRTUAL, ADD INDEX (z)
            t ADD z int AS (a) VIRTUAL UNIQUE
            t ADD z int AS (a) VIRTUAL, ADD y int
            made MODIFY v int AS (a + 1) FIRST
            t DROP INDEX `PRIMARY`
            t MODIFY b varchar(10) BINARY
            wide ADD UNIQUE (s) -- MARIADB
            t ADD UNIQUE (a) USING HASH
            searched ADD INDEX (a)
            old ADD z int
            old ADD INDEX (a)
            nokey ENGINE = MyISAM -- MYSQL
            nokey ORDER BY a -- MYSQL
            nokey PARTITION BY HASH (a) -- MYSQL
            ranges REMOVE PARTITIONING -- MYSQL
            ranges ADD PARTITION (PARTITION p1 VALUES LESS THAN (9)) -- MYSQL
            ranges REORGANIZE PARTITION p0 INTO (PARTITION p0 VALUES LESS THAN (9)) -- MYSQL
            hashes ADD PARTITION PARTITIONS 1 -- MYSQL
            hashes COALESCE PARTITION 1 -- MYSQL
            """;
    private static final Set<Integer> NOT_SUPPORTED = Set.of(1845, 1846);

    @ParameterizedTest
    @EnumSource(
            value = Server.class,
            names = {"MYSQL", "MARIADB"})
    void theServerAgrees(Server server) throws SQLException {
        TestDatabase database = server.newDatabase();
        SoftAssertions softly = new SoftAssertions();
        for (String line : CHANGES.lines().toList()) {
            String[] parts = (line + " -- " + server).split(" -- ", -1);
            String before = parts[1].startsWith("after ") ? parts[1].substring(6) : "DO 1";
            if (parts[1].equals(server.name()) || parts[1].startsWith("after ")) {
                boolean isOnline = accepts(database, before, parts[0], "ALGORITHM = INSTANT")
                        || accepts(database, before, parts[0], "ALGORITHM = INPLACE, LOCK = NONE");
                softly.assertThat(locks(
                                server, before + "; " + (line.startsWith("CREATE") ? "" : "ALTER TABLE ") + parts[0]))
                        .as(line)
                        .hasSize(isOnline ? 0 : 1);
            }
        }
        softly.assertAll();
    }

    private static boolean accepts(TestDatabase database, String before, String change, String options)
            throws SQLException {
        boolean isIndex = change.startsWith("CREATE");
        String table = isIndex ? "t" : change.split(" ", 2)[0];
        String action = change.substring(table.length() + 1);
        database.execute(
                "DROP TABLE IF EXISTS " + table + ", p",
                TABLES.get(0),
                TABLES.stream()
                        .filter(definition -> definition.startsWith("CREATE TABLE " + table + " "))
                        .findFirst()
                        .orElseThrow());
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement()) {
            statement.execute(before);
            statement.execute(
                    isIndex
                            ? change + " " + options.replace(",", "")
                            : "ALTER TABLE " + table + " " + options
                                    + (action.matches("(PARTITION|REMOVE).*") ? " " : ", ") + action);
            return true;
        } catch (SQLException e) {
            if (NOT_SUPPORTED.contains(e.getErrorCode())) {
                return false;
            }
            throw e;
        }
    }

    private static List<String> locks(Server server, String sql) {
        Scripts scripts = Scripts.create()
                .add(FIRST, String.join(";\n", TABLES) + ";", "")
                .add("2024-01-02/1_Change.sql", sql + ";", "");
        return Pilgrim.builder()
                .connection(ConnectionSettings.empty()
                        .with(Part.DRIVER, server.name().toLowerCase(Locale.ROOT)))
                .directory(scripts.location())
                .build()
                .tools()
                .lintSince(FIRST)
                .list()
                .stream()
                .filter(Finding::isError)
                .map(Finding::rule)
                .filter(rule -> !List.of("drop-column", "set-not-null").contains(rule))
                .toList();
    }
}
