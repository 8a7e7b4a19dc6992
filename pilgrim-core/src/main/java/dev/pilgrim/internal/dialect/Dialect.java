package dev.pilgrim.internal.dialect;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Splitter;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One kind of database. Its lexers are those of a server with its default settings. */
public interface Dialect extends Splitter.Lexers {

    /** The URL of a new database in this folder, or null if that needs a server. */
    default @Nullable String scratchUrl(Path folder) {
        return null;
    }
    /** The name that {@code {vendor}} stands for, as Spring Boot spells it. */
    String vendor();

    /** How the URLs of its own driver start. */
    default String urlPrefix() {
        return "jdbc:" + vendor() + ":";
    }

    /** The database options that it knows. */
    default Set<String> optionNames() {
        return Set.of();
    }

    /** The schema builder's SQL, or null if the builder does not know this database. */
    default @Nullable SchemaSyntax schemaSyntax() {
        return null;
    }

    /** Whether BEGIN and COMMIT around a script's statements give it the transaction that it would have by itself. */
    default boolean bracketsScripts() {
        return false;
    }

    /** The statements that take back all that a script has set on its connection, or "" if there are none. */
    default String resetCommands() {
        return "";
    }

    /** Turns the settings into what the driver takes. */
    Address address(ConnectionSettings settings);

    /** The arguments that its drivers take without listing them, or null if a driver's list cannot be relied on. */
    default @Nullable Set<String> unlistedArguments(Address address) {
        return null;
    }

    /** The address for work that only reads, which must not bring a database into being. */
    default Address forReading(Address address) {
        return address;
    }

    /** The address of a run's second connection, which holds its lock. */
    default Address forLock(Address address) {
        return address;
    }

    /** How the database at this address is created and dropped. */
    default Provisioning provisioning(Address address) {
        throw NOTHING_CHANGED.failure(
                "Pilgrim cannot create or drop this kind of database.", "Use the database's own tools.");
    }

    /** Takes over a connection that is in auto-commit mode, and finds the history table's place. */
    Session open(Sql sql, SessionOptions options) throws SQLException;
}
