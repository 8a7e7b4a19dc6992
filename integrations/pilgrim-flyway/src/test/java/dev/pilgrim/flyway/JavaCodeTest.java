package dev.pilgrim.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.callback.BaseCallback;
import org.flywaydb.core.api.callback.Event;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.core.api.migration.Context;
import org.flywaydb.core.api.migration.JavaMigration;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Classes that were written for Flyway run unchanged. The account holds 499 if each script has run once, in its order. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB", "H2"})
class JavaCodeTest {
    private static final Map<String, String> SETTINGS =
            Map.of("flyway.locations", "accounts", "flyway.placeholders.factor", "100");

    private final Server server;
    private final TestDatabase database;

    JavaCodeTest(Server server) {
        this.server = server;
        this.database = server.newDatabase();
    }

    private interface Work {
        void on(Connection connection, Statement statement) throws SQLException;
    }

    /** As a bean would be: its class does not tell its version. */
    private record Bean(@Nullable String version, @Nullable Integer checksum, Work work) implements JavaMigration {
        @Override
        public @Nullable MigrationVersion getVersion() {
            return version == null ? null : MigrationVersion.fromVersion(version);
        }

        @Override
        public String getDescription() {
            return "a bean";
        }

        @Override
        public @Nullable Integer getChecksum() {
            return checksum;
        }

        @Override
        public boolean canExecuteInTransaction() {
            return true;
        }

        @Override
        public void migrate(Context context) throws SQLException {
            try (Statement statement = context.getConnection().createStatement()) {
                work.on(context.getConnection(), statement);
            }
        }
    }

    private static final class Recorder extends BaseCallback {
        final List<String> events = new ArrayList<>();

        @Override
        public void handle(Event event, org.flywaydb.core.api.callback.Context context) {
            MigrationInfo info = context.getMigrationInfo();
            events.add(event
                    + (info == null || !event.getId().contains("Each")
                            ? ""
                            : " " + info.getVersion() + " " + info.getScript()));
        }
    }

    private Pilgrim pilgrim(Object... code) {
        return Pilgrim.builder()
                .url(database.url())
                .flyway(SETTINGS)
                .flywayCode(List.of(code))
                .build();
    }

    private static FluentConfiguration flyway(TestDatabase target) {
        return Flyway.configure()
                .configuration(SETTINGS)
                .dataSource(target.jdbcUrl(), target.user(), target.password());
    }

    private String cents() {
        return database.value("SELECT cents FROM acct");
    }

    @Test
    void aClassInALocationRunsInItsPlaceAndFlywayAgrees() {
        assertThat(pilgrim().up().scripts()).containsExactly("V1__Account.sql", "V2__Cents", "V3__Fee.sql");
        assertThat(flyway(database).load().migrate().migrationsExecuted).isZero();
        assertThat(cents()).isEqualTo("499");
    }

    @Test
    void aClassThatFlywayHasRunDoesNotRunAgain() {
        pilgrim().up(1);
        flyway(database).target("2").load().migrate();
        assertThat(pilgrim().up().scripts()).containsExactly("V3__Fee.sql");
        assertThat(cents()).isEqualTo("499");
    }

    @Test
    void aRepeatableBeanRunsWhenItsChecksumChanges() {
        Work add = (connection, statement) -> statement.execute("UPDATE acct SET cents = cents + 1");
        flyway(database).javaMigrations(new Bean(null, 1, add)).load().migrate();
        assertThat(pilgrim(new Bean(null, 1, add)).up().scripts()).isEmpty();
        assertThat(pilgrim(new Bean(null, 2, add)).up().scripts()).containsExactly("R__a_bean");
        assertThat(flyway(database)
                        .javaMigrations(new Bean(null, 2, add))
                        .load()
                        .migrate()
                        .migrationsExecuted)
                .isZero();
        assertThat(cents()).isEqualTo("501");
    }

    @Test
    void aMigrationMayCommitAndRollBackAsUnderFlyway() {
        Bean bean = new Bean("4.1", 7, (connection, statement) -> {
            statement.execute("UPDATE acct SET cents = 0");
            connection.rollback();
            statement.execute("UPDATE acct SET cents = cents + 1");
            connection.commit();
            connection.setAutoCommit(true);
            statement.execute("UPDATE acct SET cents = cents + 1");
        });
        assertThat(pilgrim(bean).up().scripts()).endsWith("V4_1__a_bean");
        flyway(database).javaMigrations(bean).load().validate();
        assertThat(cents()).isEqualTo("501");
    }

    @Test
    void aRollbackAfterDdlTakesTheRowsBack() {
        Bean bean = new Bean("4", null, (connection, statement) -> {
            statement.execute("CREATE TABLE made (id INT)");
            statement.execute("UPDATE acct SET cents = 0");
            connection.rollback();
        });
        assertThat(pilgrim(bean).up().scripts()).endsWith("V4__a_bean");
        assertThat(cents()).isEqualTo("499");
    }

    @Test
    void oneThatFailsAfterItsCommitRunsInNeitherToolAgain() {
        Bean bean = new Bean("4", null, (connection, statement) -> {
            statement.execute("UPDATE acct SET cents = cents + 1");
            connection.commit();
            statement.execute("DELETE FROM typo");
        });
        assertThatThrownBy(pilgrim(bean)::up).hasMessageContaining("unknown part");
        assertThatThrownBy(pilgrim(bean)::up).hasMessageContaining("has failed");
        assertThatThrownBy(flyway(database).javaMigrations(bean).load()::migrate)
                .hasMessageContaining("failed migration");
        assertThat(cents()).isEqualTo("500");
    }

    @Test
    void aCallbackGetsFlywaysEvents() {
        Recorder flyways = new Recorder();
        Recorder pilgrims = new Recorder();
        flyway(server.newDatabase()).callbacks(flyways).load().migrate();
        pilgrim(pilgrims).up();
        assertThat(pilgrims.events).isEqualTo(flyways.events).contains("afterEachMigrate 2 accounts.V2__Cents");
    }

    @Test
    void pilgrimsOwnMigrationMayTakeThePlaceOfAClass() {
        dev.pilgrim.api.JavaMigration own = new dev.pilgrim.api.JavaMigration() {
            @Override
            public String id() {
                return "V2__Cents";
            }

            @Override
            public void up(MigrationContext context) throws SQLException {
                context.execute("UPDATE acct SET cents = cents * 100");
            }
        };
        Scripts files = Scripts.create()
                .write("V1__Account.sql", "CREATE TABLE acct (cents INT);\nINSERT INTO acct VALUES (5);")
                .write("V3__Fee.sql", "UPDATE acct SET cents = cents - 1;");
        TestDatabase migrated = server.newDatabase();
        flyway(migrated).load().migrate();
        for (TestDatabase target : List.of(database, migrated)) {
            Pilgrim.builder()
                    .url(target.url())
                    .layout("flyway")
                    .directory(files.location())
                    .javaMigrations(List.of(own))
                    .build()
                    .up();
            flyway(target).load().validate();
            assertThat(target.value("SELECT cents FROM acct")).isEqualTo("499");
        }
    }
}
