package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.Finding;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What a replay leaves of its scratch database, and the ways out of a database in a file. */
class ReplayTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    @Test
    void whatScriptsMakeOutsideAnySchemaIsReplayedAnyNumberOfTimes() {
        apply(FreshTest.BEYOND_SCHEMAS);
        Pilgrim pilgrim =
                builder().scratchUrl(installation().newDatabase().url()).build();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
    }

    @Test
    void anAdministratorsExtensionsCountAsEmptyAndStay() {
        TestDatabase scratch = installation().newDatabase();
        scratch.execute("CREATE EXTENSION citext; CREATE SCHEMA extensions; CREATE EXTENSION hstore SCHEMA extensions");
        scripts.add(
                A,
                "CREATE EXTENSION IF NOT EXISTS citext; CREATE TABLE t (id int);",
                "DROP TABLE t; DROP EXTENSION citext;");
        Pilgrim pilgrim = builder().scratchUrl(scratch.url()).build();
        pilgrim.up();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
        assertThat(pilgrim.tools().rehearse().list())
                .extracting(Finding::rule)
                .containsExactly("down-leaves-difference");
        assertThat(scratch.query("SELECT extname FROM pg_extension ORDER BY 1"))
                .containsExactly("citext", "hstore", "plpgsql");
        database.execute("DROP EXTENSION citext");
        assertThat(pilgrim.tools().drift().list()).extracting(Finding::subject).containsExactly("extension citext");
    }

    @Test
    void aSchemaThatAScriptPutsFirstOnThePathGoesToo() {
        scripts.add(A, "CREATE SCHEMA app;", "DROP SCHEMA app;").table(B, "b");
        Pilgrim pilgrim = builder()
                .url(database.url() + "?search_path=app,public")
                .scratchUrl(installation().newDatabase().url() + "?search_path=app,public")
                .build();
        pilgrim.up();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
    }

    @Test
    void aHistoryInASchemaOfItsOwnIsNoDrift() {
        scripts.table(A, "a");
        Pilgrim pilgrim = builder()
                .historySchema("meta")
                .createSchema(true)
                .scratchUrl(installation().newDatabase().url())
                .build();
        pilgrim.up();
        assertThat(pilgrim.tools().drift().list()).isEmpty();
    }

    @Test
    void aChangeToARoleThatIsInEffectAlreadyIsNoChange() {
        String role = "settled_" + database.name();
        database.execute("CREATE ROLE " + role);
        apply("ALTER ROLE " + role + " SET work_mem = '5MB'; GRANT CONNECT ON DATABASE " + database.name() + " TO "
                + role + ";");
        assertThat(builder()
                        .scratchUrl(installation().newDatabase().url())
                        .build()
                        .tools()
                        .drift()
                        .list())
                .isEmpty();
    }

    @Test
    void aDeferredTriggerChangesNoRoleAtTheCommit() {
        String role = "late_" + database.name();
        database.execute("CREATE ROLE " + role);
        String up = """
                CREATE TABLE u (n text);
                CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('ALTER ROLE %I ' || new.n, 'ROLE_NAME'); RETURN new; END $$;
                CREATE CONSTRAINT TRIGGER t AFTER INSERT ON u INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION f();
                """.replace("ROLE_NAME", role);
        PilgrimBuilder builder =
                builder().scratchUrl(installation().newDatabase().url());
        scripts.add(A, up + "INSERT INTO u VALUES ('NOLOGIN');", "DROP TABLE u; DROP FUNCTION f;");
        assertThat(builder.build().tools().rehearse().list()).isEmpty();
        scripts.add(A, up + "INSERT INTO u VALUES ('LOGIN');", "DROP TABLE u; DROP FUNCTION f;");
        assertThatThrownBy(builder.build().tools()::rehearse).hasMessageContaining("inside its scratch database");
        assertThat(database.query("SELECT rolname FROM pg_roles WHERE rolcanlogin"))
                .doesNotContain(role);
    }

    @Test
    void onAServerOfItsOwnAScriptMayChangeRoles() {
        TestDatabase elsewhere = OtherServer.SECOND_POSTGRES.newDatabase();
        String role = "provided_" + elsewhere.name();
        elsewhere.execute("CREATE ROLE " + role);
        scripts.add(A, "ALTER ROLE " + role + " LOGIN;", "ALTER ROLE " + role + " NOLOGIN;");
        assertThat(builder()
                        .scratchUrl(elsewhere.url())
                        .build()
                        .tools()
                        .rehearse()
                        .list())
                .isEmpty();
    }

    @Test
    void aFileThatAScriptAttachesIsACopy() {
        TestDatabase live = Server.SQLITE.newDatabase();
        live.execute("CREATE TABLE orders (id INT)", "INSERT INTO orders VALUES (5)");
        Path backup = Folders.temporary("backup").resolve("backup.db");
        scripts.add(
                A,
                "ATTACH '" + live.name()
                        + "' AS live; CREATE TABLE copied AS SELECT * FROM live.orders; DELETE FROM orders; DETACH live; VACUUM INTO '"
                        + backup + "';",
                "DROP TABLE copied;");
        assertThat(builder().url(live.url()).build().tools().rehearse().list()).isEmpty();
        assertThat(live.query("SELECT id FROM orders")).containsExactly("5");
        assertThat(backup).doesNotExist();
    }

    @Test
    void aLinkedTableIsOnlyRead() {
        TestDatabase live = Server.H2.newDatabase();
        live.execute("CREATE TABLE orders (id INT)", "INSERT INTO orders VALUES (5)");
        String link = "CREATE LINKED TABLE linked('', '" + live.jdbcUrl() + "', '', '', 'ORDERS');";
        scripts.add(A, link + " CREATE TABLE copied AS SELECT * FROM linked; DROP TABLE linked;", "DROP TABLE copied;");
        assertThat(builder().url(live.url()).build().tools().rehearse().list()).isEmpty();
        scripts.add(A, link + " DELETE FROM linked;", "");
        assertThatThrownBy(builder().url(live.url()).build().tools()::rehearse)
                .hasMessageContainingAll("through linked", "No script was run");
        assertThat(live.query("SELECT id FROM orders")).containsExactly("5");
    }
}
