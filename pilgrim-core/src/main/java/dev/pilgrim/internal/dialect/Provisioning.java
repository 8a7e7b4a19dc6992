package dev.pilgrim.internal.dialect;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Creates and drops a whole database. Both methods return whether there was anything to do. */
public interface Provisioning {
    /** Connects to an address with the user's credentials. */
    interface Opener {
        Connection open(Address address);
    }

    boolean create(Opener opener) throws SQLException;

    boolean drop(Opener opener) throws SQLException;

    /** A database on a server, reached through another database of that server. */
    record OnServer(Address server, String name, String quotedName, String findByName, String findDependents)
            implements Provisioning {
        /** Creates the provisioning for a server on which no object can depend on another database. */
        public OnServer(Address server, String name, String quotedName, String findByName) {
            this(server, name, quotedName, findByName, "");
        }

        public OnServer {
            if (name.isEmpty()) {
                throw new SettingsException("The URL names no database.", "Add its name to the URL.");
            }
        }

        @Override
        public boolean create(Opener opener) throws SQLException {
            return run(opener, false, "CREATE DATABASE ");
        }

        @Override
        public boolean drop(Opener opener) throws SQLException {
            return run(opener, true, "DROP DATABASE ");
        }

        private boolean run(Opener opener, boolean ifPresent, String command) throws SQLException {
            try (Connection connection = opener.open(server)) {
                Sql sql = new Sql(connection);
                boolean due = !sql.value(findByName, name).isEmpty() == ifPresent;
                List<String> dependents =
                        due && ifPresent && !findDependents.isEmpty() ? sql.column(findDependents, name) : List.of();
                if (!dependents.isEmpty()) {
                    throw DropScope.reachesOutside(dependents);
                }
                if (due) {
                    sql.execute(command + quotedName);
                }
                return due;
            }
        }
    }

    /**
     * Creates an {@link OnServer}. The return type is the supertype, so that the JVM can verify the caller without
     * loading the record.
     */
    static Provisioning onServer(Address server, String name, String quotedName, String findByName) {
        return new OnServer(server, name, quotedName, findByName);
    }

    /**
     * A database in a file. A file of another kind with the same name is never changed.
     *
     * @param suffixes the suffix of the database file, followed by the suffixes of its companion files
     * @param signatures the possible first bytes of such a database file
     */
    record InFile(Address address, String name, List<String> suffixes, List<String> signatures)
            implements Provisioning {
        @Override
        public boolean create(Opener opener) throws SQLException {
            try {
                boolean due = !exists();
                Path folder = path().toAbsolutePath().getParent();
                if (folder != null && Files.notExists(folder)) {
                    Files.createDirectories(folder);
                }
                opener.open(address).close();
                return due;
            } catch (IOException e) {
                throw new SQLException(e.toString(), e);
            }
        }

        /**
         * Deletes the database and its companion files. If the path is a symbolic link, the link stays, so that the
         * next database is created in the same place.
         */
        @Override
        public boolean drop(Opener opener) throws SQLException {
            try {
                boolean due = exists();
                Path real = due ? path().toRealPath() : path();
                if (due) {
                    Files.delete(real);
                }
                for (String suffix : suffixes.subList(1, suffixes.size())) {
                    due |= Files.deleteIfExists(Path.of(name + suffix));
                    // SQLite names its companion files after the target of a link.
                    due |= suffixes.get(0).isEmpty() && Files.deleteIfExists(Path.of(real + suffix));
                }
                return due;
            } catch (IOException e) {
                throw new SQLException(e.toString(), e);
            }
        }

        private Path path() {
            return Path.of(name + suffixes.get(0));
        }

        private boolean exists() throws IOException {
            if (!Files.exists(path())) {
                return false;
            }
            if (Files.isRegularFile(path())) {
                try (InputStream in = Files.newInputStream(path())) {
                    String start = new String(in.readNBytes(32), ISO_8859_1);
                    if (start.isEmpty() || signatures.stream().anyMatch(start::startsWith)) {
                        return true;
                    }
                }
            }
            throw NOTHING_CHANGED.failure(
                    Excerpt.line(path().toString(), 600) + " is no database of this kind, or is encrypted.",
                    "Correct the URL.");
        }
    }

    /**
     * Splits {@code jdbc:name://server/database?arguments}. Returns the database's name, and the same address with
     * {@code otherDatabase} in its place.
     */
    static Map.Entry<String, Address> split(Address address, String otherDatabase) {
        Matcher url = Pattern.compile("([^?]*//[^/?]*)/?([^?]*)(.*)").matcher(address.url());
        if (!url.matches()) {
            throw new SettingsException("The URL names no server.", "Write it as driver://host/database.");
        }
        return Map.entry(
                URLDecoder.decode(url.group(2).replace("+", "%2B"), UTF_8),
                address.at(url.group(1) + "/" + otherDatabase + url.group(3)));
    }
}
