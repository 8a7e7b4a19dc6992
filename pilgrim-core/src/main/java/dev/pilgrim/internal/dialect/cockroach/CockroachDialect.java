package dev.pilgrim.internal.dialect.cockroach;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.internal.builder.SchemaSyntax;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Provisioning;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.postgres.PostgresDialect;
import dev.pilgrim.internal.jdbc.SessionOptions;
import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.lock.LeaseLock;
import dev.pilgrim.internal.place.Address;
import dev.pilgrim.internal.sql.Lexer;
import java.sql.SQLException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** CockroachDB, which is addressed and lexed as PostgreSQL is. */
public final class CockroachDialect implements Dialect {
    private final Dialect postgres = new PostgresDialect();

    @Override
    public String vendor() {
        return "cockroachdb";
    }

    @Override
    public String urlPrefix() {
        return postgres.urlPrefix();
    }

    @Override
    public Address address(ConnectionSettings settings) {
        boolean needsPort = settings.jdbcUrl() == null && settings.get(Part.PORT) == null;
        return postgres.address(needsPort ? settings.with(Part.PORT, "26257") : settings);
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
        return postgres.newLexer();
    }

    @Override
    public @Nullable SchemaSyntax schemaSyntax() {
        return postgres.schemaSyntax();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new CockroachSession(sql, options);
    }
}
