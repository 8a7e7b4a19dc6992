package dev.pilgrim.test.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.tools.replay.TestDatabaseCheck;
import java.io.IOException;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Manages the templates on one test server, and the copies that this process makes there. */
final class TestServer {
    private static final Logger LOG = LoggerFactory.getLogger(TestServer.class);
    private static final Map<String, TestServer> OPEN = new HashMap<>();
    private static final Pattern FILES = Pattern.compile("(?i)(?:jdbc:)?(h2|sqlite)(?::[^;?]*)?([;?].*)?");
    private static final long POLL_MILLIS = 50;

    private final DatabaseStorage storage;
    private final boolean isThrowaway;
    private final String run = DatabaseNames.newRun();
    private int copies;

    private interface Work<T> {
        T run() throws SQLException, IOException, InterruptedException;
    }

    private TestServer(DatabaseStorage storage, boolean isThrowaway) throws SQLException, IOException {
        this.storage = storage;
        this.isThrowaway = isThrowaway;
        if (!storage.tryLock(run)) {
            throw new SQLException("another run holds the lock of this one");
        }
        dropLeftovers();
    }

    /** Returns the server at the first URL that is set. */
    static synchronized TestServer at(@Nullable String... urls) {
        String url = Stream.of(urls)
                .filter(one -> one != null && !one.isBlank())
                .map(one -> requireNonNull(one).strip())
                .findFirst()
                .orElseThrow(
                        () -> new SettingsException(
                                "@MigratedDatabase has no server.",
                                "Give it a url such as postgres://user:password@localhost:5432/postgres, or set PILGRIM_TEST_URL or pilgrim.test-url."
                                        + " A test without Spring reads that from a system property or junit-platform.properties, not from application.properties."));
        return OPEN.computeIfAbsent(
                url,
                key -> attempt(
                        "open the test server", () -> new TestServer(storageAt(url), url.startsWith("jdbc:tc:"))));
    }

    private static DatabaseStorage storageAt(String url) throws SQLException, IOException {
        Matcher files = FILES.matcher(url);
        if (files.matches()) {
            return new FileStorage(files.group(1).equalsIgnoreCase("h2"), Objects.toString(files.group(2), ""));
        }
        ServerUrl server;
        try {
            server = url.startsWith("jdbc:tc:") ? ContainerStarter.start(url) : ServerUrl.of(url);
        } catch (NoClassDefFoundError e) {
            throw new PilgrimException(
                    "A jdbc:tc: URL needs Testcontainers.",
                    "Add its module for your database as a test dependency.",
                    e);
        }
        return server.isPostgres() ? new PostgresStorage(server) : new MysqlStorage(server);
    }

    /**
     * Drops the copies of ended runs, and old templates. Yesterday's templates stay, since a run that began before
     * midnight may be copying one.
     */
    private void dropLeftovers() throws SQLException, IOException {
        for (String name : storage.databases()) {
            String maker = DatabaseNames.runOf(name);
            LocalDate day = DatabaseNames.dayOf(name);
            if ((maker != null && !storage.isLockedByAnother(maker))
                    || (day != null && day.isBefore(today().minusDays(1)))) {
                try {
                    storage.drop(name);
                } catch (SQLException | IOException e) {
                    LOG.debug("{} stays for now. Another run may be dropping it too", name, e);
                }
            }
        }
    }

    private static LocalDate today() {
        return LocalDate.now(ZoneOffset.UTC);
    }

    /** Returns a name for a new database, without creating the database. */
    synchronized String newName() {
        return DatabaseNames.ofCopy(run, ++copies);
    }

    Login login(String name) {
        return storage.login(name);
    }

    boolean takesSchemaForDatabase() {
        return storage instanceof MysqlStorage;
    }

    /**
     * Refuses a run that would leave the test's database on MySQL or MariaDB. There, the URL does not keep scripts out
     * of the application's real database.
     */
    void requireConfined(Pilgrim pilgrim, String name) {
        if (takesSchemaForDatabase()) {
            ((TestDatabaseCheck) pilgrim.tools()).requireConfinedTo(name, !isThrowaway);
        }
    }

    synchronized void create(String name) {
        perform("create a test database", () -> storage.create(name));
    }

    /**
     * Makes the database a copy of the key's template, and returns true. If there is no such template, runs the
     * migration, saves the result as the template, and returns false.
     */
    synchronized boolean fill(String name, String key, Runnable migration) {
        return attempt("copy the migrated database", () -> {
            // The day is part of the template's name, because scripts may read the clock.
            String template = DatabaseNames.ofTemplate(today(), key + storage.identity());
            if (!storage.hasTemplate(template)) {
                while (!storage.tryLock(template)) {
                    Thread.sleep(POLL_MILLIS);
                }
                try {
                    if (!storage.hasTemplate(template)) {
                        migration.run();
                        storage.publish(name, newName(), template);
                        return false;
                    }
                } finally {
                    storage.unlock(template);
                }
            }
            storage.copy(template, name);
            return true;
        });
    }

    synchronized void copy(String from, String to) {
        perform("copy the test database", () -> storage.copy(from, to));
    }

    synchronized void drop(String name) {
        perform("drop the test database " + name, () -> storage.drop(name));
    }

    private interface Step {
        void run() throws SQLException, IOException;
    }

    private static void perform(String what, Step step) {
        attempt(what, () -> {
            step.run();
            return what;
        });
    }

    private static <T> T attempt(String what, Work<T> work) {
        try {
            return work.run();
        } catch (SQLException | IOException e) {
            throw new PilgrimException(
                    "Cannot " + what + ": " + e.getMessage(),
                    "Check the test server's URL, that its driver is on the class path, and that its user may create databases.",
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new PilgrimException(
                    "The wait for another run's template was interrupted.", "Run the tests again.", e);
        }
    }
}
