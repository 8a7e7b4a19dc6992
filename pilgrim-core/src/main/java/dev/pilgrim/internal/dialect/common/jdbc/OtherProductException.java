package dev.pilgrim.internal.dialect.common.jdbc;

import java.sql.SQLException;

/** Signals that the server is another product, which uses this dialect's protocol but needs its own dialect. */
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
