package dev.pilgrim.internal.tools.replay;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Provisioning;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.connection.Connector;
import dev.pilgrim.internal.run.connection.DatabaseAdmin;
import dev.pilgrim.internal.run.settings.Configuration;
import java.io.File;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Handles the server of a scratch database: creates the database if it is missing, and finds out whether the target is
 * on the same server.
 */
final class ScratchServer {
    private ScratchServer() {}

    /** Creates the scratch database if it is missing, and returns whether it was missing. */
    static boolean createIfAbsent(Configuration scratch) throws SQLException {
        Provisioning provisioning = provisioning(scratch.connector());
        if (provisioning instanceof Provisioning.OnServer) {
            try {
                // Tries to connect first, since the user may have access to this database only.
                connect(scratch).close();
                return false;
            } catch (PilgrimException unreachable) {
                if (!new DatabaseAdmin(scratch.connector()).provision(true)) {
                    throw unreachable;
                }
                return true;
            }
        }
        return provisioning instanceof Provisioning.InFile file
                && !new File(file.name() + file.suffixes().get(0)).exists();
    }

    private static @Nullable Provisioning provisioning(Connector connector) {
        Dialect dialect = connector.dialect();
        Address address = connector.address();
        try {
            return dialect == null || address == null ? null : dialect.provisioning(address);
        } catch (PilgrimException unsupported) {
            return null;
        }
    }

    private static BorrowedConnection connect(Configuration configuration) throws SQLException {
        return configuration.connector().open(configuration.location().anywhere(), configuration.pooler(), true);
    }

    /**
     * Returns the databases that a replay must not change. Connects to the target only for what its URL does not tell,
     * since a rehearsal must work without a target.
     */
    static ProtectedDatabases protectedDatabases(Configuration target, Configuration scratch, Session session)
            throws SQLException {
        SchemaLocation here = session.location();
        Provisioning.OnServer named =
                provisioning(target.connector()) instanceof Provisioning.OnServer server ? server : null;
        String database = named == null ? "" : named.name();
        String schema = "";
        String server = named == null ? "" : named.server().toString();
        if (target.connector().hasDatabase() && (named == null || database.equalsIgnoreCase(here.database()))) {
            try (BorrowedConnection borrowed = connect(target)) {
                String identity = borrowed.session().schemas().identity();
                if (!identity.isEmpty() && identity.equals(session.schemas().identity())) {
                    throw isTarget();
                }
                database = borrowed.session().location().database();
                schema = identity.isEmpty()
                                && database.equals(here.database())
                                && !borrowed.session().location().schema().equals(here.schema())
                        ? borrowed.session().location().schema()
                        : "";
            } catch (SettingsException e) {
                throw e;
            } catch (PilgrimException | SQLException unreachable) {
                LoggerFactory.getLogger(ScratchServer.class).debug("The target does not answer");
            }
        }
        Set<String> others = otherDatabases(session);
        String name = database.toLowerCase(Locale.ROOT);
        boolean shares = database.isEmpty()
                ? others.stream().anyMatch(other -> !other.equals("postgres"))
                : others.contains(name) || isSameHost(server, scratch);
        return new ProtectedDatabases(
                database.equals(here.database()) ? "" : name, schema.toLowerCase(Locale.ROOT), others, shares);
    }

    private static boolean isSameHost(String server, Configuration scratch) {
        return provisioning(scratch.connector()) instanceof Provisioning.OnServer other
                && other.server()
                        .toString()
                        .replace("localhost", "127.0.0.1")
                        .equals(server.replace("localhost", "127.0.0.1"));
    }

    static SettingsException isTarget() {
        return NOTHING_CHANGED.wrongSetting(
                "The scratch database is the target itself.",
                "Name another one in `scratch-url`. One that does not exist yet is created, and dropped afterwards.");
    }

    static Set<String> otherDatabases(Session session) throws SQLException {
        return session.schemas().otherDatabases().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
    }

    /**
     * Returns the defaults that scripts run under on the target. Returns none if the target does not answer, since a
     * rehearsal must work without a target.
     */
    static Map<String, String> defaultsOf(Configuration target) {
        if (target.scratchUrl() == null
                || !target.connector().hasDatabase()
                || provisioning(target.connector()) instanceof Provisioning.InFile) {
            return Map.of();
        }
        try (BorrowedConnection borrowed = connect(target)) {
            return borrowed.session().schemas().defaults();
        } catch (PilgrimException | SQLException unreachable) {
            LoggerFactory.getLogger(ScratchServer.class)
                    .info("The target does not answer, so the scripts run under the scratch database's own defaults");
            return Map.of();
        }
    }
}
