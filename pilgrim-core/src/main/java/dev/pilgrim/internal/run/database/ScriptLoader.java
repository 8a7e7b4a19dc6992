package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.guard.FileDoubts;
import dev.pilgrim.internal.migration.Catalog;
import dev.pilgrim.internal.run.connection.Checkout;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The scripts, and what they are written for, for work that needs no history. It connects only for what the settings do not tell. */
public record ScriptLoader(
        Configuration configuration, @Nullable Catalog known) {
    public Catalog catalog() {
        Catalog all = known != null ? known : Catalog.load(configuration.sources(), vendor());
        FileDoubts.mention(all, configuration.doubts());
        return all;
    }

    /** Connects only if a location depends on a vendor that the settings do not name. */
    public String vendor() {
        String vendor = configuration.sources().dependOnVendor()
                ? configuration.connector().vendor()
                : "";
        return vendor != null ? vendor : ask(Checkout::vendor);
    }

    /** Connects only if the settings name no driver. */
    public Dialect dialect() {
        Dialect dialect = configuration.connector().dialect();
        return dialect != null ? dialect : ask(Checkout::dialect);
    }

    private <T> T ask(Function<Checkout, T> question) {
        try (Checkout checkout =
                configuration.connector().open(configuration.place().anywhere(), configuration.pooler(), true)) {
            return question.apply(checkout);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
