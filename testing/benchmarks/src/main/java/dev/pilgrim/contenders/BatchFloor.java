package dev.pilgrim.contenders;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.sql.Connection;
import java.sql.Statement;
import javax.sql.DataSource;

/** The floor for one big script: its lines go through SHA-256 into batches of 1,000, in one transaction. */
public final class BatchFloor implements Call.Tool {
    @Override
    public void migrate(DataSource source, String root) throws Exception {
        InputStream file = Files.newInputStream(Path.of(root, "db/migration/V00001__data.sql"));
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                        new DigestInputStream(file, MessageDigest.getInstance("SHA-256")), UTF_8));
                Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.setEscapeProcessing(false);
            int count = 0;
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                statement.addBatch(line);
                if (++count % 1000 == 0) {
                    statement.executeBatch();
                }
            }
            statement.executeBatch();
            connection.commit();
        }
    }
}
