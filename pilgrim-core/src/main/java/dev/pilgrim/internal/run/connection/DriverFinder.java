package dev.pilgrim.internal.run.connection;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.location.Address;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.slf4j.LoggerFactory;

/** Finds the JDBC driver for an address. */
final class DriverFinder {
    private DriverFinder() {}

    static Driver of(Address where, ClassLoader loader) throws SQLException {
        try {
            // Loads the driver's class directly if it is known, since DriverManager would load every driver on the
            // class path.
            return where.driverClass().isEmpty()
                    ? byUrl(where, loader)
                    : Class.forName(where.driverClass(), true, loader)
                            .asSubclass(Driver.class)
                            .getConstructor()
                            .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new PilgrimException(
                    "The JDBC driver " + where.driverClass() + " is not on the class path.",
                    "Add the dependency " + where.artifact() + ". The command line takes its jars from --classpath.",
                    e);
        }
    }

    /**
     * Finds the driver that accepts the URL. Also searches the given class loader, since DriverManager hides each
     * driver that Pilgrim's own class loader cannot see. Loads all drivers, since a wrapping driver looks for the
     * driver that it wraps.
     */
    private static Driver byUrl(Address where, ClassLoader loader) throws SQLException {
        List<Driver> drivers = new ArrayList<>(DriverManager.drivers().toList());
        try {
            ServiceLoader.load(Driver.class, loader).forEach(drivers::add);
        } catch (ServiceConfigurationError | LinkageError e) {
            LoggerFactory.getLogger(DriverFinder.class).debug("A driver cannot be loaded", e);
        }
        for (Driver driver : drivers) {
            if (driver.acceptsURL(where.url())) {
                return driver;
            }
        }
        throw NOTHING_CHANGED.failure(
                "No JDBC driver on the class path takes the URL " + where + ".",
                "Correct the URL, or add its driver. The command line takes its jars from --classpath.");
    }
}
