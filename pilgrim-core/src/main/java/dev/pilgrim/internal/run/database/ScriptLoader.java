package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.guard.ScriptFileWarnings;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Provides the scripts, the vendor and the dialect for work that needs no history. Connects only if the settings do not
 * give the answer.
 */
public record ScriptLoader(
        Configuration configuration, @Nullable MigrationSet known) {
    public MigrationSet catalog() {
        MigrationSet all = known != null ? known : MigrationSet.load(configuration.sources(), vendor());
        ScriptFileWarnings.mention(all, configuration.warnings());
        return all;
    }

    /**
     * Returns the value of {@code {vendor}}, or an empty string if no location uses it. Connects only if the settings
     * do not name the vendor.
     */
    public String vendor() {
        String vendor = configuration.sources().dependOnVendor()
                ? configuration.connector().vendor()
                : "";
        return vendor != null ? vendor : ask(BorrowedConnection::vendor);
    }

    /** Returns the dialect. Connects only if the settings name no driver. */
    public Dialect dialect() {
        Dialect dialect = configuration.connector().dialect();
        return dialect != null ? dialect : ask(BorrowedConnection::dialect);
    }

    private <T> T ask(Function<BorrowedConnection, T> question) {
        try (BorrowedConnection borrowed =
                configuration.connector().open(configuration.location().anywhere(), configuration.pooler(), true)) {
            return question.apply(borrowed);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
