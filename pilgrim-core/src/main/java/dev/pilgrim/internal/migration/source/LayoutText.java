package dev.pilgrim.internal.migration.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Helpers that read other tools' files and wrap their text in Pilgrim's markers. */
public final class LayoutText {
    public static final String UP = "-- PILGRIM::UP";
    public static final String DOWN = "-- PILGRIM::DOWN";
    public static final String BEGIN = "-- PILGRIM::BEGIN";
    public static final String END = "-- PILGRIM::END";
    public static final String NO_TRANSACTION = " transaction:false";

    private LayoutText() {}

    public static List<String> lines(FoundFile file, Charset encoding) {
        try (InputStream in = NormalizedText.of(file.resource().open(), encoding)) {
            return new ArrayList<>(List.of(new String(in.readAllBytes(), UTF_8).split("\n", -1)));
        } catch (TextException e) {
            throw e.in(file.name());
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot read " + file.resource().origin() + ": " + e.getMessage(),
                    "Check the file and its permissions.",
                    e);
        }
    }

    /**
     * Combines an UP file and an optional DOWN file into one script. The files are streamed, so they may have any size.
     */
    public static Resource framed(
            String upMarker, FoundFile up, String downMarker, @Nullable FoundFile down, Charset encoding) {
        return new Resource() {
            @Override
            public InputStream open() throws IOException {
                return new SequenceInputStream(Collections.enumeration(List.of(
                        new ByteArrayInputStream((upMarker + "\n").getBytes(UTF_8)),
                        NormalizedText.of(up.resource().open(), encoding),
                        new ByteArrayInputStream(("\n" + downMarker + "\n").getBytes(UTF_8)),
                        down == null
                                ? InputStream.nullInputStream()
                                : NormalizedText.of(down.resource().open(), encoding))));
            }

            @Override
            public long size() throws IOException {
                return up.resource().size()
                        + (down == null ? 0 : down.resource().size());
            }

            @Override
            public String origin() {
                return up.resource().origin();
            }
        };
    }

    /** The digits that a name starts with. */
    public static String digits(String name) {
        int end = 0;
        while (end < name.length() && Cursor.isDigit(name.charAt(end))) {
            end++;
        }
        return name.substring(0, end);
    }

    public static BigInteger number(String name) {
        return new BigInteger("0" + digits(name));
    }

    /** Sorts scripts by their leading number, and reports duplicate numbers in {@code problems}. */
    public static List<TranslatedScript> byNumber(List<TranslatedScript> drafts, List<String> problems) {
        Map<BigInteger, TranslatedScript> sorted = new TreeMap<>();
        for (TranslatedScript draft : drafts) {
            TranslatedScript twin = sorted.put(number(draft.origin().id()), draft);
            if (twin != null) {
                problems.add(twin.origin().id() + " and " + draft.origin().id() + " have the same version");
            }
        }
        return List.copyOf(sorted.values());
    }

    public static boolean isTrue(@Nullable String value) {
        return value != null && List.of("1", "t", "true").contains(value.toLowerCase(Locale.ROOT));
    }

    /** Returns the rows sorted by a numeric column. */
    public static List<Map<String, String>> sorted(List<Map<String, String>> rows, String column) {
        return rows.stream()
                .sorted(Comparator.comparing(row -> new BigDecimal(row.getOrDefault(column, "0"))))
                .toList();
    }
}
