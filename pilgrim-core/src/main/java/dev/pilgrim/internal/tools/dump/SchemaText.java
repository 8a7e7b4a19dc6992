package dev.pilgrim.internal.tools.dump;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Presents a schema file as the text of a script. The file is read line by line, since a long history makes it large.
 */
record SchemaText(Path file) implements Resource {
    static final String HEADER = "-- Schema and history, written by `pilgrim dump`. Load it with `pilgrim load`.";

    private static final Pattern TABLE = Pattern.compile("CREATE TABLE (.*) \\(");

    /**
     * Returns the name of the history table in the file. Reads the whole file, and refuses one that is not a complete
     * dump.
     */
    String historyTable() {
        try (Lines lines = new Lines(file)) {
            if (!HEADER.equals(lines.next())) {
                throw NOTHING_CHANGED.failure(
                        file + " was not written by `pilgrim dump`.", "Check the `schema-file` setting.");
            }
            // A dump ends with the history table, and the transaction that fills it.
            String history = null;
            boolean isCommitted = false;
            String previous = "";
            for (String line = lines.next(); line != null; line = lines.next()) {
                Matcher table = TABLE.matcher(previous);
                if (line.startsWith("  applied_order ") && table.matches()) {
                    history = table.group(1);
                    isCommitted = false;
                }
                previous = line.stripTrailing();
                isCommitted |= previous.equals("COMMIT;");
            }
            if (history == null || !isCommitted) {
                throw NOTHING_CHANGED.failure(
                        file + " is cut off: it does not end with the rows of the history.",
                        Phrase.of("Restore the file, or write it anew with ", Phrase.command("dump"), "."));
            }
            return history;
        } catch (IOException | TextException e) {
            throw new PilgrimException("Cannot read " + file + ": " + e, "Check the `schema-file` setting.", e);
        }
    }

    @Override
    public InputStream open() throws IOException {
        return new WithMarkers(new Lines(file));
    }

    @Override
    public boolean isVerbatim() {
        return true;
    }

    @Override
    public long size() throws IOException {
        return Files.size(file);
    }

    @Override
    public String origin() {
        return file.toString();
    }

    /**
     * Reads the lines of the file. A CR is kept as part of the schema, unless the first line shows that the line ends
     * were converted to CRLF.
     */
    private static final class Lines implements Closeable {
        private final Reader in;
        private @Nullable Boolean endInCrlf;

        Lines(Path file) throws IOException {
            InputStream bytes = new BufferedInputStream(Files.newInputStream(file));
            bytes.mark(1);
            boolean hasByteOrderMark = bytes.read() != '-';
            bytes.reset();
            in = new BufferedReader(new InputStreamReader(
                    hasByteOrderMark ? NormalizedText.of(bytes, UTF_8) : bytes, UTF_8.newDecoder()));
        }

        @Nullable
        String next() throws IOException {
            StringBuilder line = new StringBuilder();
            int c = in.read();
            for (; c >= 0 && c != '\n'; c = in.read()) {
                line.append((char) c);
            }
            boolean endsInCr = !line.isEmpty() && line.charAt(line.length() - 1) == '\r';
            endInCrlf = endInCrlf == null ? endsInCr : endInCrlf;
            return c < 0 && line.isEmpty() ? null : line.substring(0, line.length() - (endInCrlf && endsInCr ? 1 : 0));
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    /**
     * Adds the UP and DOWN markers to the file's text. The UP marker replaces the header line, so that errors give the
     * file's own line numbers.
     */
    private static final class WithMarkers extends InputStream {
        private final Lines lines;
        private byte[] line = "-- PILGRIM::UP\n".getBytes(UTF_8);
        private int position;
        private boolean isLast;

        WithMarkers(Lines lines) throws IOException {
            this.lines = lines;
            lines.next();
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
                String next = lines.next();
                isLast = next == null;
                line = ((next == null ? "-- PILGRIM::DOWN" : next) + "\n").getBytes(UTF_8);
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
