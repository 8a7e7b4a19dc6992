package dev.pilgrim.internal.migration.script;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.List;
import java.util.Map;

/** Handles script ids that users type. */
public final class ScriptNames {
    private ScriptNames() {}

    public static String normalized(String typed) {
        return FoundFile.normalized(typed.replace('\\', '/'));
    }

    /** Returns the error for an unknown id. The message suggests the most similar id. */
    public static PilgrimException unknown(String typed, List<String> ids) {
        String wanted = normalized(typed);
        String nearest = null;
        int least = Integer.MAX_VALUE;
        for (String id : ids) {
            int distance = id.contains(wanted) ? 0 : Excerpt.distance(Excerpt.line(wanted, 600), id);
            nearest = distance < least ? id : nearest;
            least = Math.min(least, distance);
        }
        return NOTHING_CHANGED.failure(
                "There is no script " + Excerpt.line(new SecretMasker(List.of(), Map.of()).mask(typed), 600) + ".",
                nearest == null
                        ? "Check the `directory` setting: no script was found."
                        : "Did you mean " + nearest + "?");
    }
}
