package dev.pilgrim.internal.run.connection;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Provisioning;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.sql.SecretMasker;
import java.sql.SQLException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates a database, drops it, or waits for its server. */
public final class DatabaseAdmin {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseAdmin.class);

    private final Connector connector;
    private final @Nullable Dialect dialect;
    private final @Nullable Address address;

    public DatabaseAdmin(Connector connector) {
        this.connector = connector;
        this.dialect = connector.dialect();
        this.address = connector.address();
    }

    /** Creates or drops the database itself, and returns whether there was anything to do. */
    public boolean provision(boolean create) {
        if (dialect == null || address == null) {
            throw new SettingsException(
                    "Creating or dropping a database needs its URL.",
                    address == null
                            ? "Give it with the `url` setting (--url, PILGRIM_URL)."
                            : "Give it without the wrapper's prefix.");
        }
        LOG.info("{} {}", create ? "Creating" : "Dropping", address);
        try {
            Provisioning provisioning = dialect.provisioning(address);
            return create
                    ? provisioning.create(connector::connectPatiently)
                    : provisioning.drop(connector::connectPatiently);
        } catch (SQLException e) {
            SecretMasker secrets = new SecretMasker(connector.passwords(), Map.of());
            throw new PilgrimException(
                    "Cannot " + (create ? "create " : "drop ") + address + ". The database says: "
                            + secrets.mask(String.valueOf(e.getMessage())),
                    "Check this user's rights, and that nobody is connected to it.",
                    secrets.mask(e));
        }
    }

    /** Waits until the server accepts connections. The database itself need not exist yet. */
    public void await() {
        Address where = address != null && dialect != null ? dialect.forReading(address) : address;
        Address server = null;
        try {
            if (dialect != null
                    && address != null
                    && dialect.provisioning(address) instanceof Provisioning.OnServer onServer) {
                server = onServer.server();
            }
        } catch (PilgrimException onlyTheDatabaseItselfCanAnswer) {
            LOG.debug("Waiting for the database itself");
        }
        try {
            connector.connectPatiently(where, server).close();
        } catch (SQLException e) {
            throw ConnectFailure.explain(e, address, connector.passwords());
        }
    }
}
