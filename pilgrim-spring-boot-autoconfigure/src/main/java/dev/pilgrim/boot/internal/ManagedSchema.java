package dev.pilgrim.boot.internal;

import javax.sql.DataSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.jdbc.SchemaManagement;
import org.springframework.boot.jdbc.SchemaManagementProvider;
import org.springframework.core.env.Environment;

/**
 * Keeps Hibernate from defaulting to create-drop on an embedded database. Every DataSource is reported as managed: a
 * wrapper, or a copy with another user, looks like an unrelated DataSource, and a wrong guess would wipe migrated rows.
 */
public final class ManagedSchema implements SchemaManagementProvider {
    private final boolean migrates;

    public ManagedSchema(Environment environment) {
        migrates = !FlywayProperties.forbidMigration(environment)
                || !OnDefaultTargetCondition.targets(environment).isEmpty();
        String mode = environment.getProperty("spring.jpa.hibernate.ddl-auto", "");
        if (migrates && mode.startsWith("create") && !mode.equals("create-only")) {
            LoggerFactory.getLogger(ManagedSchema.class)
                    .warn(
                            "spring.jpa.hibernate.ddl-auto={} drops the tables that Pilgrim migrates. Use validate or none.",
                            mode);
        }
    }

    @Override
    public SchemaManagement getSchemaManagement(DataSource dataSource) {
        return migrates ? SchemaManagement.MANAGED : SchemaManagement.UNMANAGED;
    }
}
