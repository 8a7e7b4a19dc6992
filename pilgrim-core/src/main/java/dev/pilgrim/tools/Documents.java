package dev.pilgrim.tools;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.plan.status.Json;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the documents that {@code toMap} methods return. */
public final class Documents {
    private Documents() {}

    /** Returns maps, lists, strings, numbers and booleans as JSON. */
    public static String toJson(Object document) {
        return Json.write(document);
    }

    /** Writes what {@link #toJson} returns. A {@link Status} stands for its document, which then is never in memory as a whole. */
    public static void writeJson(Object document, Appendable out) throws IOException {
        try {
            Json.write(document, piece -> {
                try {
                    out.append(piece.toString());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    /**
     * Returns the status document for many schemas or databases: the keys of {@code own}, the worst {@code status} of
     * all, and each part's document under {@code key}.
     */
    public static Map<String, Object> combine(
            @Nullable Map<String, Object> own, String key, Map<String, Map<String, Object>> parts) {
        Map<String, Object> document = new LinkedHashMap<>(own != null ? own : empty(Verdict.UP_TO_DATE.name()));
        List<Object> worstFirst = new ArrayList<>(List.of("UNAVAILABLE"));
        Arrays.stream(Verdict.values()).forEach(verdict -> worstFirst.add(verdict.name()));
        for (Map<String, Object> part : parts.values()) {
            if (worstFirst.indexOf(part.get("status")) < worstFirst.indexOf(document.get("status"))) {
                document.put("status", requireNonNull(part.get("status")));
            }
        }
        document.put(key, parts);
        return document;
    }

    /** Returns the status document of a database that cannot be read: {@code UNAVAILABLE}, with the error. */
    public static Map<String, Object> unavailable(PilgrimException failure) {
        Map<String, Object> document = empty("UNAVAILABLE");
        document.put("error", failure.problem());
        return document;
    }

    private static Map<String, Object> empty(String status) {
        Map<String, Object> document = MigrationStatus.empty().toMap();
        document.put("status", status);
        return document;
    }
}
