package dev.pilgrim.test.internal;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** How to connect to one database. */
record Login(String url, @Nullable String user, @Nullable String password) {
    Connection connect() throws SQLException {
        return DriverManager.getConnection(url, user, password);
    }

    /** Returns the URL without its arguments, which may hold a password. */
    @Override
    public String toString() {
        return url.replaceFirst("[?;].*", "");
    }
}
