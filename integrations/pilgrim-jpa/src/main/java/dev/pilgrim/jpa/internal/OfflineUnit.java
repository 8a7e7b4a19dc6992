package dev.pilgrim.jpa.internal;

import java.io.StringWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.springframework.jdbc.datasource.AbstractDataSource;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/**
 * A persistence unit that is started with the application's settings, but without a database. It uses only names that
 * Hibernate 6 and 7 share.
 */
final class OfflineUnit {
    private static final String END = " --end";
    private static final String GENERATION = "jakarta.persistence.schema-generation.";

    private final LocalContainerEntityManagerFactoryBean factory;
    private final StringWriter script = new StringWriter();

    OfflineUnit(LocalContainerEntityManagerFactoryBean factory, String product, int major, int minor) {
        this.factory = factory;
        factory.setBootstrapExecutor(null);
        factory.setDataSource(new NoDatabase());
        Map<String, Object> settings = factory.getJpaPropertyMap();
        settings.keySet()
                .removeIf(
                        name -> name.matches(
                                "(jakarta|javax)\\.persistence\\.(schema-generation|sql-load|jdbc).*|hibernate\\.(hbm2ddl|cache|javax\\.cache|connection|hikari|multi_tenant_conn).*"));
        if (product.equals("MySQL") || product.equals("MariaDB")) {
            // On MySQL and MariaDB, the default catalog is the name of the application's database.
            settings.remove("hibernate.default_catalog");
        }
        settings.putAll(Map.of(
                GENERATION + "scripts.action",
                "create",
                GENERATION + "scripts.create-target",
                script,
                GENERATION + "database.action",
                "none",
                "hibernate.hbm2ddl.auto",
                "none",
                "hibernate.hbm2ddl.skip_default_import_file",
                true,
                "hibernate.hbm2ddl.delimiter",
                END,
                "hibernate.format_sql",
                false,
                "hibernate.show_sql",
                false,
                "hibernate.column_ordering_strategy",
                "legacy"));
        settings.putAll(Map.of(
                "hibernate.boot.allow_jdbc_metadata_access", false,
                "jakarta.persistence.database-product-name", product,
                "jakarta.persistence.database-major-version", String.valueOf(major),
                "jakarta.persistence.database-minor-version", String.valueOf(minor),
                "hibernate.query.mutation_strategy.global_temporary.create_tables", false,
                "hibernate.query.mutation_strategy.persistent.create_tables", false,
                "hibernate.query.startup_check", false,
                "hibernate.cache.use_second_level_cache", false,
                "hibernate.search.enabled", false));
        factory.afterPropertiesSet();
    }

    List<String> statements() {
        return List.of(script.toString().split(END + "\\R", -1));
    }

    SessionFactoryImplementor sessionFactory() {
        return factory.getNativeEntityManagerFactory().unwrap(SessionFactoryImplementor.class);
    }

    void close() {
        factory.destroy();
    }

    private static final class NoDatabase extends AbstractDataSource {
        @Override
        public Connection getConnection() throws SQLException {
            throw new SQLException("Pilgrim reads the entities without a database");
        }

        @Override
        public Connection getConnection(String user, String password) throws SQLException {
            return getConnection();
        }
    }
}
