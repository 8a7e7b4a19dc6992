package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.tools.Tools;
import java.io.StringWriter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On PostgreSQL, the way in which Pilgrim sends a script never changes what it means. */
class MeaningTest extends DatabaseTest {
    private static final String NEW_VALUE = "ALTER TYPE mood ADD VALUE 'glad';\n";

    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    @BeforeEach
    void twoTablesOfOneName() {
        scripts.add(
                A,
                "CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE t AS SELECT 1 id; CREATE SCHEMA app; CREATE TABLE app.t AS SELECT 2 id;",
                "DROP SCHEMA app CASCADE; DROP TABLE t; DROP TYPE mood;");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SET LOCAL search_path = app, public;\n" + NEW_VALUE + "SELECT 'glad'::mood;",
                "DO $$ BEGIN PERFORM set_config('search_path', 'app', true); END $$;\nCREATE INDEX CONCURRENTLY ON t (id);",
                "SELECT set_config('search_path', 'app', true);\nCREATE INDEX CONCURRENTLY ON t (id);",
                "SET LOCAL search_path = app, public;\n" + NEW_VALUE
                        + "DO $$ BEGIN PERFORM ('gl' || 'ad')::mood; END $$;"
            })
    void aScriptThatNeedsItsTransactionIsNeverRunWithoutOne(String start) {
        pilgrim().up();
        scripts.add(B, start + "\nDELETE FROM t;", "");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("holds only within", "Split");
        assertThat(database.query("SELECT id FROM public.t UNION SELECT id FROM app.t"))
                .hasSize(2);
        assertThat(inState(ScriptState.PENDING)).containsExactly(B);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SET LOCAL search_path = app, public;\n" + NEW_VALUE + "DELETE FROM t;",
                "SET LOCAL lock_timeout = '1s';\nCREATE INDEX CONCURRENTLY ON t (id);\nDELETE FROM app.t;",
                "BEGIN; SET LOCAL search_path = app; DELETE FROM t; COMMIT;\nCREATE INDEX CONCURRENTLY ON t (id);"
            })
    void oneThatKeepsItsMeaningRuns(String up) {
        scripts.add(B, up, "");
        pilgrim().up();
        assertThat(database.query("SELECT id FROM public.t UNION SELECT id FROM app.t"))
                .containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT 1 id INTO TEMP t;",
                "CREATE FUNCTION make() RETURNS void LANGUAGE plpgsql AS $$ BEGIN CREATE TEMP TABLE t (id int); END $$; SELECT make();"
            })
    void noResumeTakesARealTableForALostTemporaryOne(String start) {
        scripts.write(
                B,
                "-- PILGRIM::UP transaction:false\n" + start
                        + "\nINSERT INTO later VALUES (1);\nDELETE FROM t;\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up)
                .isInstanceOf(ScriptFailedException.class)
                .hasMessageContaining("needs the temporary table t")
                .hasMessageNotContaining("it goes on from");
        database.execute("CREATE TABLE later (id int)");
        pilgrim().repair(Repair.RETRY);
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("needs the temporary table t");
        assertThat(ids("t")).containsExactly("1");
    }

    @Test
    void aSquashMayAddAndUseAnEnumValueAndIsComparedFirst() {
        scripts.add(B, NEW_VALUE + "CREATE TABLE m AS SELECT 'glad'::mood id;", "DROP TABLE m;");
        builder().scratchUrl(installation().newDatabase().url()).build().tools().squash(B);
        assertThat(pilgrim().up().scripts()).singleElement().asString().contains("Squash");
        assertThat(ids("m")).containsExactly("glad");
    }

    @Test
    void aSquashWithAnotherResultIsNotWritten() {
        scripts.add(B, "CREATE TABLE seen AS SELECT script FROM pilgrim_migrations;", "");
        assertThatThrownBy(() -> builder()
                        .scratchUrl(installation().newDatabase().url())
                        .build()
                        .tools()
                        .squash(B))
                .hasMessageContaining("another number of rows");
        assertThat(inState(ScriptState.PENDING)).containsExactly(A, B);
    }

    @Test
    void aSquashKeepsToItsSchemaInADryRunAndBehindAPooler() throws Exception {
        scripts.add(A, "SET work_mem = '9MB'; CREATE TABLE a (id int);", "").table(B, "b");
        pilgrim().tools().squash(B);
        database.execute("CREATE SCHEMA one; CREATE SCHEMA two");
        StringWriter script = new StringWriter();
        builder().schema("one").build().dryRun(script).up();
        database.execute(script.toString().replaceAll("(?m)^\\\\.*", ""));
        builder().schema("two").pooler(Pooler.TRANSACTION).build().up();
        assertThat(database.query("SELECT schemaname FROM pg_tables WHERE tablename = 'b' ORDER BY 1"))
                .containsExactly("one", "two");
    }

    @Test
    void aRehearsalFindsADownThatAViewBlocks() {
        scripts.add(B, "ALTER TABLE t ADD n int;", "ALTER TABLE t DROP n;")
                .write("repeatable/v.sql", "-- PILGRIM::UP\nCREATE OR REPLACE VIEW v AS SELECT n FROM t;");
        Tools tools =
                builder().scratchUrl(installation().newDatabase().url()).build().tools();
        assertThat(tools.rehearse().list())
                .singleElement()
                .matches(Finding::isError)
                .extracting(Finding::subject)
                .isEqualTo(B);
        scripts.add(B, "ALTER TABLE t ADD n int;", "DROP VIEW IF EXISTS v; ALTER TABLE t DROP n;");
        assertThat(tools.rehearse().list()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"DO $$ BEGIN UPDATE t SET id = id * 100; END $$;", "SELECT times();"})
    void aRedoSeesRepeatedWorkInABlockOrACall(String up) {
        pilgrim().up();
        database.execute("CREATE FUNCTION times() RETURNS void LANGUAGE sql AS 'UPDATE t SET id = id * 100'");
        scripts.add(B, up, "");
        pilgrim().up();
        assertThatThrownBy(builder().strictChecks(true).build()::redo).hasMessageContaining(B + " has an empty DOWN");
        assertThat(ids("t")).containsExactly("100");
    }
}
