package dev.pilgrim.internal.dialect.cockroach;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Provisioning;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.lock.LeaseLock;
import dev.pilgrim.internal.dialect.postgres.PostgresDialect;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Lexer;
import java.sql.SQLException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The dialect for CockroachDB and YugabyteDB. Both are addressed like PostgreSQL, but Pilgrim can rely neither on their
 * advisory locks nor on a rollback of DDL.
 */
public final class CockroachDialect implements Dialect {
    private final Dialect postgres = new PostgresDialect();
    private final boolean isYugabyte;

    public CockroachDialect(boolean isYugabyte) {
        this.isYugabyte = isYugabyte;
    }

    @Override
    public String vendor() {
        return isYugabyte ? postgres.vendor() : "cockroachdb";
    }

    @Override
    public String urlPrefix() {
        return postgres.urlPrefix();
    }

    @Override
    public Address address(ConnectionSettings settings) {
        boolean needsPort = settings.jdbcUrl() == null && settings.get(Part.PORT) == null;
        return postgres.address(needsPort ? settings.with(Part.PORT, isYugabyte ? "5433" : "26257") : settings);
    }

    @Override
    public Provisioning provisioning(Address address) {
        return postgres.provisioning(address);
    }

    @Override
    public Set<String> optionNames() {
        return Set.of(LeaseLock.TIME_OPTION);
    }

    @Override
    public Set<String> unlistedArguments(Address address) {
        return new PostgresDialect().unlistedArguments(address);
    }

    @Override
    public Lexer newLexer() {
        return isYugabyte ? postgres.newLexer() : new CockroachLexer();
    }

    @Override
    public @Nullable SchemaSyntax schemaSyntax() {
        return isYugabyte ? postgres.schemaSyntax() : new CockroachSyntax();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new CockroachSession(sql, options, this, isYugabyte);
    }
}
