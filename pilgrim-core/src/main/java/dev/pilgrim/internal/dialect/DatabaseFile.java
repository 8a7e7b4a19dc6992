package dev.pilgrim.internal.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.place.Address;
import dev.pilgrim.internal.text.Excerpt;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/**
 * A database in a file. Another kind of file under its name is left alone.
 *
 * @param suffixes that of the database itself, and then those of the files that may stand beside it
 * @param signatures the ways in which such a database begins
 */
public record DatabaseFile(Address address, String name, List<String> suffixes, List<String> signatures)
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

    /** Of a link, the database goes and the link stays, so that the next one is made in the same place. */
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
                // SQLite follows a link before it names these.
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
        throw new PilgrimException(
                Excerpt.line(path().toString(), 600)
                        + " is no database of this kind, or is encrypted. Nothing was changed.",
                "Correct the URL.");
    }
}
