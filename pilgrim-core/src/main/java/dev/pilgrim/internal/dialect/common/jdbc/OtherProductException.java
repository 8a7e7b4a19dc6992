package dev.pilgrim.internal.dialect.common.jdbc;

import java.sql.SQLException;

/** The server only speaks this dialect's protocol, and has a dialect of its own. */
public final class OtherProductException extends SQLException {
    private static final long serialVersionUID = 1L;

    private final String product;

    public OtherProductException(String product) {
        super("The server is " + product);
        this.product = product;
    }

    public String product() {
        return product;
    }
}
