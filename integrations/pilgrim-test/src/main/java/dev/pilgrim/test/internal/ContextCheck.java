package dev.pilgrim.test.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimSchemas;
import dev.pilgrim.internal.message.Effect;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;

/**
 * Refuses a context in which the migration, or the test, would work on another database than its own.
 *
 * @param onlyValidates whether validate-only was on before the annotation turned it off
 */
record ContextCheck(ApplicationContext context, TestServer server, String name, boolean onlyValidates) {
    /** Runs the checks, and returns the Pilgrim of the default database. */
    Pilgrim pass() {
        PilgrimProperties properties = context.getBean(PilgrimProperties.class);
        Pilgrim pilgrim = context.getBeanProvider(Pilgrim.class).getIfUnique();
        if (pilgrim == null) {
            throw new SettingsException(
                    "@MigratedDatabase replaces the default database, and this application has none, or several.",
                    "Give this test one Pilgrim bean, or set pilgrim.directory. Named targets get no copy.");
        }
        checkTargets(properties);
        if (server.takesSchemaForDatabase()
                && (!properties.getSchemas().isEmpty()
                        || context.getBeanNamesForType(PilgrimSchemas.class, true, false).length > 0)) {
            throw Effect.NOTHING_CHANGED.wrongSetting(
                    "On this server each tenant is another database, which gets no copy.",
                    "In this test, leave out pilgrim.schemas and the PilgrimSchemas bean.");
        }
        server.requireConfined(pilgrim, name);
        requireOwn("migrate", pilgrim.status().database());
        checkDataSource(properties);
        return pilgrim;
    }

    private void checkTargets(PilgrimProperties properties) {
        if (properties.getTargets().isEmpty()) {
            return;
        }
        String problem = "The targets " + properties.getTargets().keySet() + " get no copy from @MigratedDatabase";
        if (onlyValidates) {
            throw Effect.NOTHING_CHANGED.wrongSetting(
                    problem + ", and the test would migrate them in spite of pilgrim.validate-only.",
                    "Point them at databases for tests, and then set pilgrim.validate-only=false for this test.");
        }
        LoggerFactory.getLogger(ContextCheck.class).warn("{}. The test migrates and uses their own databases", problem);
    }

    /**
     * Checks that the application's DataSource leads to the test's database. Pilgrim may migrate through another
     * DataSource than the test writes through.
     */
    private void checkDataSource(PilgrimProperties properties) {
        DataSource source = context.getBeanProvider(DataSource.class).getIfUnique();
        if (source == null
                || properties.getTargets().values().stream()
                        .map(target -> target.getDataSource())
                        .anyMatch(bean -> bean != null
                                && context.containsBean(bean)
                                && context.getBean(bean).equals(source))) {
            return;
        }
        String used;
        try (Connection connection = source.getConnection()) {
            used = server.takesSchemaForDatabase()
                    ? String.valueOf(new SqlRunner(connection).column("SELECT DATABASE()"))
                    : connection
                            .getMetaData()
                            .getURL()
                            .replaceFirst("[?;].*", "")
                            .replaceFirst("//.*@", "//");
        } catch (SQLException | RuntimeException notYet) {
            // A DataSource that routes by tenant may have no connection outside a request.
            LoggerFactory.getLogger(ContextCheck.class)
                    .warn("Pilgrim cannot tell whether the application's DataSource leads to the test's database");
            return;
        }
        requireOwn("use", used);
    }

    private void requireOwn(String verb, String used) {
        if (!used.contains(name)) {
            throw Effect.NOTHING_CHANGED.wrongSetting(
                    "The application would " + verb + " " + used + ", and not the database of @MigratedDatabase.",
                    "In this test, let spring.datasource.url make the DataSource: leave out your own DataSource bean, @ServiceConnection and spring.flyway.url.");
        }
    }
}
