package dev.pilgrim.spi;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs classes that were written for Flyway. The module {@code pilgrim-flyway} provides it as a service. Methods may be added. */
public interface FlywayAdapter {
    /** Returns whether instances of this class are Java migrations of Flyway's. */
    boolean isMigration(Class<?> type);

    /** Returns whether instances of this class are callbacks of Flyway's. */
    boolean isCallback(Class<?> type);

    /** Wraps such a migration. */
    Migration migration(Object instance);

    /** Wraps such a callback. */
    Callback callback(Object instance);

    /** What Flyway's code works with. */
    interface Context {
        /** Returns the run's connection. */
        Connection connection();

        /** Opens another connection to the same database. */
        Connection connectAgain() throws SQLException;

        /** Returns the loader of the scripts. */
        ClassLoader classLoader();

        /** Returns the settings in force, by Flyway's names. */
        Map<String, String> settings();

        /** Returns the columns that Flyway's table gets for the script in hand, and its {@code statement}; or nothing. */
        Map<String, String> script();

        /** Returns how many scripts the run has applied, once it is over. */
        int applied();
    }

    /** A Java migration. */
    interface Migration {
        /** Returns its version, or null if it is repeatable. */
        @Nullable
        String version();

        /** Returns its description. */
        String description();

        /** Returns its checksum, if it has one. */
        @Nullable
        Integer checksum();

        /** Returns whether it runs in a transaction. */
        boolean inTransaction();

        /** Applies it. */
        void migrate(Context context) throws Exception;
    }

    /** A callback. Events have Flyway's names, such as {@code afterMigrate}. */
    interface Callback {
        /** Returns the name by which it is sorted among the others, or null to come last. */
        @Nullable
        String name();

        /** Returns whether it wants this event. */
        boolean supports(String event, Context context);

        /** Returns whether it handles this event in a transaction. */
        boolean inTransaction(String event, Context context);

        /** Handles it. */
        void handle(String event, Context context);
    }
}
