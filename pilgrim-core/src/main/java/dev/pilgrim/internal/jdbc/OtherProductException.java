package dev.pilgrim.internal.jdbc;

import java.sql.SQLException;

/** The server only speaks this dialect's protocol, and has a dialect of its own. */
public final class OtherProductException extends SQLException {
    private static final long serialVersionUID = 1L;

    public OtherProductException(String product) {
        super(product);
    }
}
