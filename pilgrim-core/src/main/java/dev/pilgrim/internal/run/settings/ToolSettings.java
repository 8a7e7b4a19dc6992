package dev.pilgrim.internal.run.settings;

import dev.pilgrim.spi.EntityDescription;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The settings that only the checks and the dump use.
 *
 * @param grants whether grants are compared and dumped
 */
public record ToolSettings(
        @Nullable String scratchUrl,
        boolean grants,
        @Nullable Consumer<EntityDescription> entities) {
    @Override
    public String toString() {
        return "ToolSettings";
    }
}
