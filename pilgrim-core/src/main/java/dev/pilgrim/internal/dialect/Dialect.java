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

/** Support for one kind of database. Its lexers assume a server with default settings. */
public interface Dialect extends Splitter.Lexers {

    /** Returns the URL of a new database in this folder, or null if a database needs a server. */
    default @Nullable String scratchUrl(Path folder) {
        return null;
    }
    /** Returns the value of {@code {vendor}}, as Spring Boot spells it. */
    String vendor();

    /** Returns the prefix of the JDBC URLs of this database's own driver. */
    default String urlPrefix() {
        return "jdbc:" + vendor() + ":";
    }

    /** Returns the names of the database options that this dialect accepts. */
    default Set<String> optionNames() {
        return Set.of();
    }

    /** Returns the schema builder's SQL syntax, or null if the builder does not support this database. */
    default @Nullable SchemaSyntax schemaSyntax() {
        return null;
    }

    /**
     * Whether writing BEGIN and COMMIT around a script's statements gives the same transaction as running the script by
     * itself.
     */
    default boolean bracketsScripts() {
        return false;
    }

    /** Returns the statements that undo everything a script has set on its connection, or "" if there are none. */
    default String resetCommands() {
        return "";
    }

    /** Converts the connection settings into the URL and the properties for the driver. */
    Address address(ConnectionSettings settings);

    /** Returns the arguments that the drivers accept but do not list, or null if a driver's list is not reliable. */
    default @Nullable Set<String> unlistedArguments(Address address) {
        return null;
    }

    /** Returns the address for read-only work. Connecting to this address must not create a database. */
    default Address forReading(Address address) {
        return address;
    }

    /** Returns the address for a run's second connection, which holds the migration lock. */
    default Address forLock(Address address) {
        return address;
    }

    /** Returns the means to create and drop the database at this address. */
    default Provisioning provisioning(Address address) {
        throw NOTHING_CHANGED.failure(
                "Pilgrim cannot create or drop this kind of database.", "Use the database's own tools.");
    }

    /** Opens a session on a connection that is in auto-commit mode, and locates the history table. */
    Session open(Sql sql, SessionOptions options) throws SQLException;
}
