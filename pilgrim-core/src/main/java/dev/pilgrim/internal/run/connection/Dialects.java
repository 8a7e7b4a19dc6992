package dev.pilgrim.internal.run.connection;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.bigquery.BigQueryDialect;
import dev.pilgrim.internal.dialect.clickhouse.ClickHouseDialect;
import dev.pilgrim.internal.dialect.cockroach.CockroachDialect;
import dev.pilgrim.internal.dialect.h2.H2Dialect;
import dev.pilgrim.internal.dialect.mssql.SqlServerDialect;
import dev.pilgrim.internal.dialect.mysql.MysqlDialect;
import dev.pilgrim.internal.dialect.oracle.OracleDialect;
import dev.pilgrim.internal.dialect.postgres.PostgresDialect;
import dev.pilgrim.internal.dialect.spanner.SpannerDialect;
import dev.pilgrim.internal.dialect.sqlite.SqliteDialect;
import dev.pilgrim.internal.sql.text.ChoiceMatcher;
import dev.pilgrim.internal.sql.text.Excerpt;
import org.jspecify.annotations.Nullable;

/** The databases that Pilgrim knows. Only the dialect in use is loaded. */
public final class Dialects {
    private Dialects() {}

    /**
     * Returns the dialect with this name, or null. Each line lists the value of the driver setting, then its other
     * spellings and the JDBC product name.
     */
    private static @Nullable Dialect find(ChoiceMatcher name) {
        if (name.is("postgres", "PostgreSQL")) return new PostgresDialect();
        if (name.is("mysql", "MySQL")) return new MysqlDialect(false);
        if (name.is("mariadb", "MariaDB")) return new MysqlDialect(true);
        if (name.is("mssql", "Microsoft SQL Server")) return new SqlServerDialect();
        if (name.is("oracle", "Oracle")) return new OracleDialect();
        if (name.is("sqlite", "SQLite")) return new SqliteDialect();
        if (name.is("h2", "H2")) return new H2Dialect();
        if (name.is("spanner", "cloudspanner", "Google Cloud Spanner")) return new SpannerDialect();
        if (name.is("clickhouse", "clickhouse+http", "clickhouse+https", "ClickHouse")) return new ClickHouseDialect();
        if (name.is("cockroachdb", "cockroach", "CockroachDB")) return new CockroachDialect(false);
        if (name.is("yugabytedb", "YugabyteDB")) return new CockroachDialect(true);
        if (name.is("bigquery", "Google BigQuery")) return new BigQueryDialect();
        return null;
    }

    static boolean knows(String name) {
        return find(new ChoiceMatcher(name)) != null;
    }

    public static Dialect named(@Nullable String name) {
        ChoiceMatcher lookup = new ChoiceMatcher(name == null ? "" : name);
        Dialect dialect = find(lookup);
        if (dialect == null) {
            throw new SettingsException(
                    name == null ? "No driver is set." : "Pilgrim does not support " + Excerpt.line(name, 40) + ".",
                    "The drivers are " + String.join(", ", lookup.asked()) + ".");
        }
        return dialect;
    }
}
