package dev.pilgrim.internal.migration.source;

import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.files.Resource;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A script of another layout, translated to Pilgrim's format. The translated text is hashed, stored and written by a
 * conversion.
 *
 * @param upLine the line of the original file that corresponds to the UP marker; {@code downLine} is the same for
 *     DOWN
 * @param refusal why Pilgrim cannot run the script if it is pending, or null
 * @param placeholders the placeholder values that the file itself defines
 */
public record TranslatedScript(
        ScriptOrigin origin,
        ScriptRole role,
        Resource text,
        int upLine,
        int downLine,
        @Nullable String refusal,
        Map<String, String> placeholders) {

    /** The stub text of a migration that is code. */
    public static final String OF_CODE = "-- PILGRIM::UP\n-- PILGRIM::DOWN irreversible";

    /** Returns a stub for a migration that is code. Pilgrim cannot run the stub, and can only adopt it as applied. */
    public static TranslatedScript javaMigration(ScriptOrigin origin, String language) {
        ToolScript known = origin.inTool();
        return new TranslatedScript(
                origin,
                known != null && known.isRepeatable() ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED,
                new MemoryResource(OF_CODE, origin.id()),
                0,
                0,
                "it is a migration in " + language,
                Map.of());
    }
}
