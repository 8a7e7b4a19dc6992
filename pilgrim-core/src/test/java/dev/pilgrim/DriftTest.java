package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Twenty different changes by hand on each database that has a schema model, each named by itself. */
class DriftTest {
    private static final String TABLES = """
            CREATE TABLE p (id INT PRIMARY KEY);
            CREATE TABLE t (id INT NOT NULL, typed INT, defaulted INT DEFAULT 1, required INT, gone INT, parent INT, CONSTRAINT positive CHECK (id > 0));
            CREATE INDEX ix_gone ON t (id);
            CREATE INDEX ix_changed ON t (id, typed);
            CREATE TABLE dropped (id INT);
            CREATE VIEW v_changed AS SELECT id FROM p;
            CREATE VIEW v_gone AS SELECT id FROM p;
            """;
    private static final Map<String, String> EVERYWHERE = Map.of(
            "CREATE TABLE extra (id INT)",
            "added table extra",
            "CREATE TABLE schema_migrations (note INT)",
            "added table schema_migrations",
            "DROP TABLE dropped",
            "removed table dropped",
            "ALTER TABLE t ADD fresh INT",
            "added column t.fresh",
            "ALTER TABLE t DROP COLUMN gone",
            "removed column t.gone",
            "CREATE INDEX ix_extra ON t (required)",
            "added index ix_extra",
            "CREATE VIEW v_extra AS SELECT id FROM p",
            "added view v_extra",
            "DROP VIEW v_gone",
            "removed view v_gone",
            "DROP VIEW v_changed|CREATE VIEW v_changed AS SELECT id FROM p WHERE id > 0",
            "changed view v_changed");
    private static final String INDEXES = """
            DROP INDEX ix_gone%1$s => removed index ix_gone
            DROP INDEX ix_changed%1$s|CREATE UNIQUE INDEX ix_changed ON t (id, typed) => changed index ix_changed
            """;
    private static final String KEYS = """
            ALTER TABLE t ALTER COLUMN defaulted SET DEFAULT 2 => changed column t.defaulted
            ALTER TABLE t ADD PRIMARY KEY (id) => added primary key t.
            ALTER TABLE t ADD CONSTRAINT fk FOREIGN KEY (parent) REFERENCES p (id) => added foreign key t.fk
            ALTER TABLE t DROP CONSTRAINT positive => removed check t.positive
            ALTER TABLE t ADD CONSTRAINT small CHECK (id < 9) => added check t.small
            CREATE SEQUENCE s_extra => added sequence s_extra
            """;
    private static final String STANDARD = """
            ALTER TABLE t ALTER COLUMN typed SET DATA TYPE BIGINT => changed column t.typed
            ALTER TABLE t ALTER COLUMN required SET NOT NULL => changed column t.required
            ALTER SEQUENCE s INCREMENT BY 2 => changed sequence s
            """;

    static Stream<Arguments> changes() {
        return Stream.of(
                arguments(
                        Server.POSTGRES,
                        "CREATE SEQUENCE s; CREATE TYPE e AS ENUM ('a'); CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';",
                        INDEXES.formatted("") + KEYS + STANDARD + """
                        ALTER TYPE e ADD VALUE 'b' => changed enum e
                        CREATE OR REPLACE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END' => changed routine f()
                        CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION f() => added trigger t.g
                        """),
                arguments(
                        Server.MARIADB,
                        "CREATE TABLE k (e ENUM('a')); CREATE PROCEDURE f() SELECT 1;",
                        INDEXES.formatted(" ON t") + KEYS + """
                        ALTER TABLE t MODIFY typed BIGINT => changed column t.typed
                        ALTER TABLE t MODIFY required INT NOT NULL => changed column t.required
                        ALTER TABLE k MODIFY e ENUM('a', 'b') => changed column k.e
                        CREATE OR REPLACE PROCEDURE f() SELECT 2 => changed routine procedure f
                        CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET NEW.id = 1 => added trigger g
                        """),
                arguments(
                        Server.H2,
                        "CREATE SEQUENCE s; CREATE TABLE k (n INT CONSTRAINT u UNIQUE);",
                        INDEXES.formatted("") + KEYS + STANDARD + """
                        ALTER TABLE k DROP CONSTRAINT u|ALTER TABLE k ADD CONSTRAINT u UNIQUE NULLS NOT DISTINCT (n) => changed unique key k.u
                        CREATE DOMAIN d AS ENUM ('a') => added domain d
                        CREATE ALIAS f FOR 'java.lang.Math.sqrt(double)' => added routine f
                        """),
                arguments(Server.SQLITE, """
                        CREATE TABLE k1 (i INT); CREATE TABLE k2 (i INT); CREATE TABLE k3 (i INT); CREATE TABLE k4 (i INT); CREATE TABLE k5 (i INT);
                        CREATE TABLE k6 (i INT); CREATE TABLE k7 (i INT); CREATE TABLE k8 (i INT); CREATE TRIGGER old AFTER INSERT ON p BEGIN SELECT 1; END;
                        """, INDEXES.formatted("") + """
                        DROP TABLE k1|CREATE TABLE k1 (i TEXT) => changed column k1.i
                        DROP TABLE k2|CREATE TABLE k2 (i INT NOT NULL) => changed column k2.i
                        DROP TABLE k3|CREATE TABLE k3 (i INT DEFAULT 1) => changed column k3.i
                        DROP TABLE k4|CREATE TABLE k4 (i INT PRIMARY KEY) => changed column k4.i
                        DROP TABLE k5|CREATE TABLE k5 (i INT UNIQUE) => added unique key k5.i
                        DROP TABLE k6|CREATE TABLE k6 (i INT REFERENCES p) => added foreign key k6.i
                        DROP TABLE k7|CREATE TABLE k7 (i INT CHECK (i > 0)) => changed table k7
                        DROP TABLE k8|CREATE TABLE k8 (i INT COLLATE NOCASE) => changed table k8
                        DROP TRIGGER old => removed trigger old
                        CREATE TRIGGER g AFTER INSERT ON p BEGIN SELECT 2; END => added trigger g
                        """));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("changes")
    void isSilentAtFirstAndThenNamesEachChange(Server server, String ownObjects, String ownChanges) {
        TestDatabase database = server.newDatabase();
        PilgrimBuilder builder = Pilgrim.builder()
                .url(database.url())
                .directory(Scripts.create()
                        .add("2024-01-01/1_A.sql", TABLES + ownObjects, "")
                        .location());
        Pilgrim pilgrim = (database.host().isEmpty()
                        ? builder
                        : builder.scratchUrl(server.newDatabase().url()))
                .build();
        pilgrim.up();
        assertThat(pilgrim.tools().drift().list()).isEmpty();

        Map<String, String> changes = new LinkedHashMap<>(new TreeMap<>(EVERYWHERE));
        ownChanges.lines().map(line -> line.split(" => ", 2)).forEach(change -> changes.put(change[0], change[1]));
        changes.keySet().forEach(commands -> database.execute(commands.split("\\|", -1)));
        List<String> found = pilgrim.tools().drift().list().stream()
                .map(finding -> (finding.rule() + " " + finding.subject())
                        .toLowerCase(Locale.ROOT)
                        .replace("public.", "")
                        .replace("t.ix_", "ix_"))
                .toList();
        assertThat(changes)
                .hasSizeGreaterThanOrEqualTo(20)
                .allSatisfy((command, expected) ->
                        assertThat(found).as(command).anyMatch(line -> line.startsWith(expected)));
    }
}
