package dev.pilgrim.contenders;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.security.MessageDigest;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import javax.sql.DataSource;

/** The least that a tool with checksums can do: a transaction and a row for each file, with no lock and no lexer. */
public final class Floor implements Call.Tool {
    private static final String FOLDER = "db/migration/";

    @Override
    public void migrate(DataSource source, String root) throws Exception {
        MessageDigest sha = MessageDigest.getInstance("SHA-256");
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            Map<String, String> applied = history(statement);
            for (Map.Entry<String, byte[]> file : read(root).entrySet()) {
                String checksum = HexFormat.of().formatHex(sha.digest(file.getValue()));
                String known = applied.get(file.getKey());
                if (known == null) {
                    apply(connection, statement, file, checksum);
                } else if (!known.equals(checksum)) {
                    throw new IllegalStateException(file.getKey());
                }
            }
        }
    }

    @SuppressWarnings("StringSplitter") // dropping the empty end is wanted
    private static void apply(
            Connection connection, Statement statement, Map.Entry<String, byte[]> file, String checksum)
            throws SQLException {
        connection.setAutoCommit(false);
        for (String sql : new String(file.getValue(), UTF_8).split(";\n")) {
            statement.executeUpdate(sql);
        }
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO floor_history VALUES (?, ?)")) {
            insert.setString(1, file.getKey());
            insert.setString(2, checksum);
            insert.executeUpdate();
        }
        connection.commit();
    }

    private static Map<String, String> history(Statement statement) throws SQLException {
        Map<String, String> applied = new HashMap<>();
        try (ResultSet rows = statement.executeQuery("SELECT name, checksum FROM floor_history")) {
            while (rows.next()) {
                applied.put(rows.getString(1), rows.getString(2));
            }
        } catch (SQLException missing) {
            statement.execute("CREATE TABLE floor_history (name VARCHAR(200) PRIMARY KEY, checksum CHAR(64) NOT NULL)");
        }
        return applied;
    }

    private static Map<String, byte[]> read(String root) throws IOException {
        Map<String, byte[]> files = new TreeMap<>();
        if (root.equals("jar")) {
            JarFile jar = ((JarURLConnection) requireNonNull(Floor.class.getResource("/" + FOLDER))
                            .openConnection())
                    .getJarFile();
            for (JarEntry entry : Collections.list(jar.entries())) {
                if (!entry.isDirectory() && entry.getName().startsWith(FOLDER)) {
                    try (InputStream in = jar.getInputStream(entry)) {
                        files.put(entry.getName().substring(FOLDER.length()), in.readAllBytes());
                    }
                }
            }
        } else {
            for (File file : requireNonNull(new File(root, FOLDER).listFiles())) {
                try (InputStream in = new FileInputStream(file)) {
                    files.put(file.getName(), in.readAllBytes());
                }
            }
        }
        return files;
    }
}
