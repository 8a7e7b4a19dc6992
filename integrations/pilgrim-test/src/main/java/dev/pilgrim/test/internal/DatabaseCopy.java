package dev.pilgrim.test.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The database of a test without Spring. Each request opens a new connection. */
final class DatabaseCopy implements DataSource {
    private final TestServer server;
    private final String name;

    DatabaseCopy(TestServer server, Consumer<PilgrimBuilder> settings) {
        this.server = server;
        name = server.newName();
        PilgrimBuilder builder = Pilgrim.builder().defaultDirectory("classpath:migrations");
        settings.accept(builder);
        Login login = server.login(name);
        // Sets the connection last, so that no setting can send the scripts to another database.
        Pilgrim pilgrim = builder.connection(ConnectionSettings.ofUrl(login.url())
                        .with(Part.USERNAME, login.user())
                        .with(Part.PASSWORD, login.password()))
                .build();
        try {
            server.fill(name, pilgrim.tools().fingerprint(), () -> {
                server.create(name);
                server.requireConfined(pilgrim, name);
                if (pilgrim.status().scripts().isEmpty()) {
                    throw new SettingsException("@MigratedDatabase has found no script.", "Check its directory.");
                }
                if (!pilgrim.up().background().isEmpty()) {
                    pilgrim.finish();
                }
            });
        } catch (RuntimeException e) {
            drop();
            throw e;
        }
    }

    void drop() {
        server.drop(name);
    }

    @Override
    public Connection getConnection() throws SQLException {
        return server.login(name).connect();
    }

    @Override
    public Connection getConnection(String user, String password) throws SQLException {
        return new Login(server.login(name).url(), user, password).connect();
    }

    @Override
    public @Nullable PrintWriter getLogWriter() {
        return null;
    }

    @Override
    public void setLogWriter(PrintWriter out) throws SQLException {
        throw new SQLFeatureNotSupportedException();
    }

    @Override
    public int getLoginTimeout() {
        return 0;
    }

    /** Does nothing, so the driver's own timeout applies. Pools call this method, so it must not throw. */
    @Override
    public void setLoginTimeout(int seconds) {}

    @Override
    public java.util.logging.Logger getParentLogger() throws SQLFeatureNotSupportedException {
        throw new SQLFeatureNotSupportedException();
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        if (!isWrapperFor(type)) {
            throw new SQLException("This is no " + type.getName());
        }
        return type.cast(this);
    }

    @Override
    public boolean isWrapperFor(Class<?> type) {
        return type.isInstance(this);
    }

    @Override
    public String toString() {
        return server.login(name).toString();
    }
}
