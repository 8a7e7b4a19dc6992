package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What fresh drops on PostgreSQL, what it leaves, and when it refuses. */
class FreshTest extends DatabaseTest {
    static final String BEYOND_SCHEMAS = """
  CREATE TABLE t (id int PRIMARY KEY); CREATE PUBLICATION changes FOR TABLE t; CREATE PUBLICATION everything FOR ALL TABLES;
  CREATE CAST (character varying AS uuid) WITH INOUT; CREATE EXTENSION pg_trgm SCHEMA pg_catalog; CREATE EXTENSION hstore;
  CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w; CREATE USER MAPPING FOR CURRENT_USER SERVER s;
  CREATE FUNCTION noted() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN END'; CREATE EVENT TRIGGER note ON ddl_command_end EXECUTE FUNCTION noted();
  CREATE SCHEMA made; CREATE EXTENSION IF NOT EXISTS ltree SCHEMA made; CREATE TABLE made.u (id int REFERENCES public.t);""";

    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    private List<String> schemas() {
        return database.query(
                "SELECT nspname FROM pg_namespace WHERE nspname !~ '^pg_|^information_schema|^public' ORDER BY 1");
    }

    @Test
    void whatScriptsMakeOutsideAnySchemaGoesAnyNumberOfTimes() {
        apply(BEYOND_SCHEMAS);
        assertThat(pilgrim().fresh().scripts()).containsExactly(A);
        scripts.add(A, "CREATE TABLE t (id int);", "");
        assertThat(pilgrim().fresh().scripts()).containsExactly(A);
        assertThat(database.query("SELECT pubname FROM pg_publication UNION ALL SELECT extname FROM pg_extension"))
                .containsExactly("plpgsql");
    }

    @Test
    void otherSchemasGoUnlessTheyAreSomeoneElsesOrTheConnectionHasItsOwn() {
        String other = "other_" + database.name();
        database.execute("CREATE ROLE " + other + "; CREATE SCHEMA theirs AUTHORIZATION " + other
                + "; CREATE SCHEMA service; CREATE SCHEMA stray; CREATE TABLE stray.t AS SELECT 1 id;"
                + " CREATE SCHEMA extensions; CREATE EXTENSION citext SCHEMA extensions");
        apply("CREATE TABLE a (id int);");
        Pilgrim service = builder()
                .url(database.url() + "?search_path=service")
                .directory(Scripts.create().table(A, "s").location())
                .build();
        service.up();
        service.fresh();
        assertThat(ids("stray.t")).containsExactly("1");
        assertThat(Warnings.during(pilgrim()::fresh)).hasSize(2);
        assertThat(schemas()).containsExactly("extensions", "service", "theirs");
    }

    @Test
    void aHistoryThatIsOlderThanItsSchemaIsStillFoundAfterwards() {
        scripts.add(A, "CREATE SCHEMA app;", "").table(B, "b");
        Pilgrim pilgrim =
                builder().url(database.url() + "?search_path=app,public").build();
        pilgrim.up();
        assertThat(pilgrim.fresh().scripts()).containsExactly(A, B);
        assertThat(pilgrim.up().scripts()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE TABLE crm.c (name citext)",
                "CREATE VIEW crm.v AS TABLE t",
                "CREATE TABLE crm.c (id int REFERENCES t)",
                "CREATE TABLE crm.c () INHERITS (t)",
                "CREATE TABLE crm.part PARTITION OF p DEFAULT",
                "CREATE PUBLICATION theirs FOR TABLE t",
                "CREATE TABLE crm.c (id int); ALTER PUBLICATION ours ADD TABLE crm.c",
                "CREATE TABLE crm.c (id int DEFAULT nextval('public.s'))"
            })
    void whatDependsOnTheSchemaFromOutsideIsARefusal(String dependent) {
        apply(
                "CREATE EXTENSION citext; CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE p (id int) PARTITION BY LIST (id); CREATE SEQUENCE s; CREATE PUBLICATION ours FOR TABLE t;");
        Pilgrim named = builder().schema("public").build();
        database.execute("CREATE SCHEMA crm; CREATE TABLE crm.unrelated (id int)");
        named.fresh();
        database.execute(dependent, "INSERT INTO t VALUES (1)");
        assertThatThrownBy(named::fresh).hasMessageContainingAll("Other objects depend", "Nothing was changed");
        assertThat(ids("t")).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE SCHEMA %s;",
                "CREATE TABLE kept.%s (id int);",
                "CREATE VIEW kept.%s AS SELECT 1;",
                "CREATE ROLE %s;"
            })
    void aScriptThatCouldNotRunAgainIsARefusal(String create) {
        database.execute("CREATE SCHEMA kept");
        apply("CREATE TABLE t AS SELECT 1 id; " + create.formatted("once_" + database.name()));
        assertThatThrownBy(builder().schema("public").build()::fresh).hasMessageContaining("outside what fresh drops");
        assertThat(ids("t")).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DELETE FROM kept.jobs WHERE id = 1;",
                "TRUNCATE kept.jobs;",
                "CREATE TABLE copy AS SELECT * FROM kept.jobs; TRUNCATE kept.jobs;",
                "ALTER TABLE kept.jobs ALTER id TYPE bigint USING id * 100;",
                "ALTER TABLE kept.jobs ALTER id TYPE bigint USING length(id::text);",
                "DROP TABLE IF EXISTS kept.jobs; CREATE TABLE IF NOT EXISTS kept.jobs (id int);"
            })
    void rowsThatAScriptWouldRemoveOutsideAreADoubt(String remove) {
        database.execute("CREATE SCHEMA kept; CREATE TABLE kept.jobs (id int)");
        apply("CREATE TABLE t (id int); " + remove);
        Pilgrim strict = builder().schema("public").strictChecks(true).build();
        assertThat(strict.fresh().scripts()).hasSize(1);
        database.execute("INSERT INTO kept.jobs VALUES (1)");
        assertThatThrownBy(strict::fresh).hasMessageContaining("outside what fresh drops");
        assertThat(ids("kept.jobs")).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"SET search_path = public, kept; INSERT INTO jobs VALUES (1);", "CALL kept.add();"})
    void anInsertOutsideIsFoundThroughThePathAndARoutine(String insert) {
        database.execute(
                "CREATE SCHEMA kept; CREATE TABLE kept.jobs (id int); CREATE PROCEDURE kept.add() LANGUAGE sql AS 'INSERT INTO kept.jobs VALUES (1)'");
        apply("CREATE TABLE t (id int); " + insert);
        assertThatThrownBy(builder().schema("public").build()::fresh).hasMessageContaining("inserts into kept.jobs");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    false | INSERT INTO kept.plan (name) VALUES ('x') ON CONFLICT DO NOTHING;
                    false | DELETE FROM kept.plan WHERE name = 'old'; INSERT INTO kept.plan (name) VALUES ('x');
                    false | DO $$ BEGIN IF NOT EXISTS (SELECT FROM pg_tables WHERE tablename = 'u') THEN INSERT INTO kept.plan (name) VALUES ('x'); END IF; END $$;
                    false | DO $$ BEGIN RAISE NOTICE '%', current_schema(); UPDATE kept.plan SET name = concat(name, 'x'); END $$;
                    true | INSERT INTO kept.plan VALUES (9, 'x') ON CONFLICT DO NOTHING;
                    true | DO $$ BEGIN IF NOT EXISTS (SELECT FROM kept.plan WHERE name = 'x') THEN INSERT INTO kept.plan (name) VALUES ('x'); END IF; END $$;
                    """)
    void aGuardedWriteOutsideIsADoubtUnlessTheGuardFindsItsRows(boolean isHarmless, String write) {
        database.execute(
                "CREATE SCHEMA a; CREATE SCHEMA kept; CREATE TABLE kept.plan (id serial PRIMARY KEY, name text); INSERT INTO kept.plan (name) VALUES ('y')");
        scripts.add(A, "CREATE TABLE t (id int); " + write, "");
        Pilgrim tenants = builder().allowExistingTables(true).build();
        assertThat(Warnings.during(() -> SchemaOutcome.requireAll(tenants.eachSchema(List.of("a"), 1, Pilgrim::up)))
                        .isEmpty())
                .as("a tenant")
                .isEqualTo(isHarmless);
        assertThat(Warnings.during(builder().schema("a").build()::fresh).isEmpty())
                .as("fresh")
                .isEqualTo(isHarmless);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ALTER TABLE kept.plan ADD m int; UPDATE kept.plan SET m = n * 100; ALTER TABLE kept.plan DROP n; ALTER TABLE kept.plan RENAME m TO n;",
                "DROP TYPE IF EXISTS kept.mood CASCADE; CREATE TYPE kept.mood AS ENUM ('a');",
                "INSERT INTO t SELECT n FROM kept.plan; DELETE FROM kept.plan WHERE n > 0;",
                "WITH moved AS (DELETE FROM kept.plan WHERE n > 0 RETURNING n) INSERT INTO t SELECT n FROM moved;",
                "INSERT INTO t SELECT n FROM kept.plan; UPDATE kept.plan SET n = NULL;",
                "ALTER TABLE IF EXISTS kept.plan SET SCHEMA a;",
                "CREATE TEMP TABLE x AS SELECT n * 100 AS n FROM kept.plan; UPDATE kept.plan p SET n = x.n FROM x;",
                "SET LOCAL search_path = kept; UPDATE plan SET n = n * 100;",
                "CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql SET search_path = kept AS $$ BEGIN UPDATE plan SET n = n * 100; END $$; SELECT f();",
                "CREATE PROCEDURE p() LANGUAGE plpgsql SET search_path = kept AS $$ BEGIN DELETE FROM plan; END $$; CALL p();",
                "CREATE OR REPLACE VIEW kept.v AS SELECT * FROM t;"
            })
    void aTenantsUpThatTakesFromTheOthersIsADoubt(String up) {
        database.execute("CREATE SCHEMA a; CREATE SCHEMA kept; CREATE TABLE kept.plan (n int)");
        scripts.add(A, "CREATE TABLE t (id int); " + up, "");
        Pilgrim strict = builder().strictChecks(true).build();
        assertThatThrownBy(() -> SchemaOutcome.requireAll(strict.eachSchema(List.of("a"), 1, Pilgrim::up)))
                .hasMessageContaining("shared");
    }

    @Test
    void aLaterSchemaOfThePathIsEmptiedOnlyIfItHasNoOtherTables() {
        scripts.add(A, "CREATE TABLE t (id int);", "DROP TABLE t;");
        Pilgrim pilgrim =
                builder().url(database.url() + "?search_path=app,public").build();
        assertThat(pilgrim.fresh().scripts()).containsExactly(A);
        pilgrim.reset();
        database.execute("CREATE TABLE legacy AS SELECT 1 id");
        assertThatThrownBy(pilgrim::fresh).hasMessageContaining("the schema app, which the search path names first");
        assertThat(ids("legacy")).containsExactly("1");
    }

    @Test
    void aFirstRunDoubtsATableOfAnotherSchemaOnlyIfItsScriptsCreateIt() {
        database.execute("CREATE SCHEMA app; CREATE TABLE app.roles (id int)");
        Pilgrim strict = builder().strictChecks(true).build();
        scripts.add(A, "CREATE TABLE IF NOT EXISTS app.roles (id int); INSERT INTO app.roles VALUES (1);", "");
        assertThatThrownBy(strict::up).hasMessageContaining("tables and no history: app.roles");
        scripts.add(A, "CREATE TABLE app.users (id int);", "");
        assertThat(strict.up().scripts()).containsExactly(A);
    }

    @Test
    void aTenantMayWriteItsOwnNameThroughAVariable() {
        database.execute("CREATE SCHEMA a; CREATE SCHEMA kept; CREATE TABLE kept.tenant (name text)");
        scripts.add(
                A, "DO $$ DECLARE s text := current_schema(); BEGIN INSERT INTO kept.tenant VALUES (s); END $$;", "");
        assertThat(Warnings.during(() -> pilgrim().eachSchema(List.of("a"), 1, Pilgrim::up)))
                .isEmpty();
        assertThat(database.query("SELECT name FROM kept.tenant")).containsExactly("a");
    }

    @Test
    void anAttachedFileThatHasRowsIsADoubt() {
        TestDatabase archive = Server.SQLITE.newDatabase();
        archive.execute("CREATE TABLE l (id INT)", "INSERT INTO l VALUES (1)");
        PilgrimBuilder strict = builder().url(Server.SQLITE.newDatabase().url()).strictChecks(true);
        String attach = "ATTACH '" + archive.name() + "' AS ar; ";
        scripts.add(A, attach + "DROP TABLE ar.l; DETACH ar;", "");
        assertThatThrownBy(strict.build()::up).hasMessageContaining("attached file");
        assertThatThrownBy(strict.build()::fresh).hasMessageContaining("attached file");
        scripts.add(A, attach + "CREATE TABLE t (id INT); INSERT INTO t SELECT id FROM ar.l; DETACH ar;", "");
        assertThat(strict.build().up().scripts()).containsExactly(A);
    }

    @Test
    void anOwnerLeavesAnAdministratorsExtensionAndChangesNothingIfADropIsDenied() {
        String owner = "owner_" + database.name();
        database.execute("CREATE ROLE " + owner + " LOGIN PASSWORD 'owner-secret'; GRANT ALL ON SCHEMA public TO "
                + owner + "; CREATE EXTENSION citext; CREATE SCHEMA crm; CREATE TABLE crm.c (name citext)");
        Pilgrim pilgrim = builder()
                .url(database.as(owner, "owner-secret").url())
                .schema("public")
                .build();
        scripts.add(A, "CREATE EXTENSION IF NOT EXISTS citext; CREATE TABLE t (id citext);", "");
        pilgrim.up();
        pilgrim.fresh();
        database.execute("INSERT INTO t VALUES ('x'); CREATE TABLE of_admin (id int)");
        assertThatThrownBy(pilgrim::fresh).hasMessageContainingAll("Nothing was changed", "of_admin");
        assertThat(ids("t")).containsExactly("x");
        assertThat(pilgrim.status().current()).isEqualTo(A);
        assertThat(database.query("SELECT name FROM crm.c")).isEmpty();
    }

    @Test
    void aTableSettingDoesNotMakeItDropAnotherSetsTables() {
        apply("CREATE TABLE a (id int);");
        Pilgrim second = builder()
                .table("second")
                .directory(Scripts.create().table(B, "b").location())
                .build();
        second.up();
        assertThatThrownBy(second::fresh).hasMessageContaining("another set of scripts");
        pilgrim().reset();
        assertThat(second.fresh().scripts()).containsExactly(B);
    }

    @Test
    void aDumpIsLoadedOnlyIntoItsOwnSchemaAndBesideExtensions() throws IOException {
        TestDatabase source = PgDump.required(Server.POSTGRES.newDatabase());
        Path file = Folders.temporary("dump").resolve("schema.sql");
        scripts.add(A, "CREATE EXTENSION IF NOT EXISTS citext SCHEMA public; CREATE TABLE t (id int);", "");
        Pilgrim dumped =
                builder().url(source.url()).schema("a").createSchema(true).build();
        dumped.up();
        dumped.tools().dump(file);
        database.execute("CREATE SCHEMA a; CREATE SCHEMA b; CREATE EXTENSION citext SCHEMA a");
        assertThatThrownBy(() -> builder().schema("b").build().tools().load(file))
                .hasMessageContaining("dumped from another place");
        builder().schema("a").build().tools().load(file);
        assertThat(ids("a.t")).isEmpty();
    }

    @Test
    void aPartitionOfATableThatStaysIsNotDropped() {
        database.execute(
                "CREATE SCHEMA app; CREATE TABLE public.events (id int) PARTITION BY LIST (id)",
                "CREATE TABLE app.first PARTITION OF public.events FOR VALUES IN (1); INSERT INTO events VALUES (1)");
        scripts.table(A, "a");
        assertThatThrownBy(builder().schema("app").build()::fresh)
                .hasMessageContainingAll("which has the partition", "Nothing was changed");
        assertThat(ids("events")).containsExactly("1");
    }
}
