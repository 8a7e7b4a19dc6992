package dev.pilgrim.internal.dump;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.files.Resource;
import dev.pilgrim.internal.text.NormalizedText;
import dev.pilgrim.internal.text.TextException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A schema file as the text of a script. It is read line by line, since a long history makes it large. */
record SchemaText(Path file) implements Resource {
    static final String HEADER = "-- Schema and history, written by `pilgrim dump`. Load it with `pilgrim load`.";

    // Only its owner may comment on an extension, and it comes with that comment anyway.
    private static final Pattern EXTENSIONS_COMMENT = Pattern.compile("COMMENT ON EXTENSION .*';");
    private static final Pattern TABLE = Pattern.compile("CREATE TABLE (.*) \\(");

    /** Reads the whole file, and refuses one that is no dump. Returns the name of the history table in it, if it has one. */
    @Nullable
    String historyTable() {
        try (BufferedReader lines = lines()) {
            if (!HEADER.equals(lines.readLine())) {
                throw new PilgrimException(
                        file + " was not written by `pilgrim dump`. Nothing was changed.",
                        "Check the `schema-file` setting.");
            }
            String history = null;
            String previous = "";
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                Matcher table = TABLE.matcher(previous);
                history = line.startsWith("  applied_order ") && table.matches() ? table.group(1) : history;
                previous = line;
            }
            return history;
        } catch (IOException | TextException e) {
            throw new PilgrimException("Cannot read " + file + ": " + e, "Check the `schema-file` setting.", e);
        }
    }

    private BufferedReader lines() throws IOException {
        return new BufferedReader(new InputStreamReader(NormalizedText.of(Files.newInputStream(file), UTF_8), UTF_8));
    }

    @Override
    public InputStream open() throws IOException {
        return new WithMarkers(lines());
    }

    @Override
    public long size() throws IOException {
        return Files.size(file);
    }

    @Override
    public String origin() {
        return file.toString();
    }

    /** The UP marker takes the header's line, so that errors name the file's own lines. */
    private static final class WithMarkers extends InputStream {
        private final BufferedReader lines;
        private byte[] line = "-- PILGRIM::UP\n".getBytes(UTF_8);
        private int position;
        private boolean isLast;

        WithMarkers(BufferedReader lines) throws IOException {
            this.lines = lines;
            lines.readLine();
        }

        @Override
        public int read() throws IOException {
            return hasMore() ? line[position++] & 0xFF : -1;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            if (length == 0 || !hasMore()) {
                return length == 0 ? 0 : -1;
            }
            int count = Math.min(length, line.length - position);
            System.arraycopy(line, position, into, offset, count);
            position += count;
            return count;
        }

        private boolean hasMore() throws IOException {
            if (position == line.length && !isLast) {
                String next = lines.readLine();
                isLast = next == null;
                String text = next == null
                        ? "-- PILGRIM::DOWN"
                        : EXTENSIONS_COMMENT.matcher(next).matches() ? "" : next;
                line = (text + "\n").getBytes(UTF_8);
                position = 0;
            }
            return position < line.length;
        }

        @Override
        public void close() throws IOException {
            lines.close();
        }
    }
}
