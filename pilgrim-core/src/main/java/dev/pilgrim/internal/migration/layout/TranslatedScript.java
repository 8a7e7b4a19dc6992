package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.flyway.FlywayName;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.files.Resource;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A script of another layout, as text in Pilgrim's. That text is what is hashed, stored and converted.
 *
 * @param upLine the line in the original file that the UP marker stands for, and so for {@code downLine}
 * @param refusal what keeps it from running, if it is still to run
 * @param placeholders the values that the file itself defines
 */
public record TranslatedScript(
        ScriptOrigin origin,
        ScriptRole role,
        Resource text,
        int upLine,
        int downLine,
        @Nullable String refusal,
        Map<String, String> placeholders) {

    /** The text that stands for code. */
    public static final String OF_CODE = "-- PILGRIM::UP\n-- PILGRIM::DOWN irreversible";

    /** A migration that is code, and so can only be taken over as applied. */
    static TranslatedScript javaMigration(ScriptOrigin origin, String language) {
        FlywayName name = origin.flywayName();
        return new TranslatedScript(
                origin,
                name != null && name.isRepeatable() ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED,
                new MemoryResource(OF_CODE, origin.id()),
                0,
                0,
                "it is a migration in " + language,
                Map.of());
    }
}
