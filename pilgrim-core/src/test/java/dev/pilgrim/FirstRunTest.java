package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The less plain ways in which a first run on PostgreSQL would lose rows, and their nearest harmless cases. */
class FirstRunTest extends DatabaseTest {
    private static final String HELPER =
            "CREATE FUNCTION drop_column(t text, c text) RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('ALTER TABLE %I DROP COLUMN IF EXISTS %I', t, c); END $$;";
    private static final String USERS = "CREATE TABLE IF NOT EXISTS users (id int);";

    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    @BeforeEach
    void fill() {
        database.execute(
                "CREATE TABLE orgs (id int PRIMARY KEY); CREATE TABLE other (id int); CREATE TABLE users (id int, org int REFERENCES orgs); INSERT INTO users VALUES (1, NULL)");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                HELPER + "SELECT drop_column('users', 'org');",
                "TRUNCATE orgs CASCADE;",
                USERS + "ALTER TABLE users ALTER id TYPE bigint USING id * 100;",
                USERS + "ALTER TABLE users ALTER id TYPE timestamp USING to_timestamp(id) AT TIME ZONE 'CET';",
                USERS + "ALTER TABLE users ADD email text; UPDATE users SET email = 'x', id = 2;"
            })
    void isRefused(String up) {
        scripts.add(A, up, "");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("the table public.users");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                HELPER + "SELECT drop_column('users', 'absent');",
                "TRUNCATE other CASCADE;",
                USERS + "ALTER TABLE users ALTER id TYPE bigint USING id::bigint;",
                USERS + "ALTER TABLE users ADD email text; UPDATE users SET email = 'x' WHERE id = 1;"
            })
    void runs(String up) {
        apply(up);
        assertThat(ids("users")).containsExactly("1");
    }
}
