package dev.pilgrim.internal.dialect.common.location;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.sql.parser.Operation.SetDefaultPrivileges;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What goes when a database is emptied, beside the contents of the schema in which scripts start.
 *
 * @param otherSchemas the further schemas that go
 * @param definitions what the scripts create, which tells their objects outside any schema from an administrator's
 * @param fixtures for a scratch database, all that it held at first, as {@link Schemas#fixtures} gave it; everything else goes
 */
public record DropScope(
        List<String> otherSchemas,
        List<CreatedObject> definitions,
        List<SetDefaultPrivileges> defaultPrivileges,
        @Nullable Set<String> fixtures) {
    public boolean creates(String kind, String name) {
        return definitions.stream().anyMatch(definition -> definition.is(kind, name));
    }

    public boolean needsAbsence(String kind, String name) {
        return definitions.stream().anyMatch(definition -> definition.is(kind, name) && definition.needsAbsence());
    }

    /** The refusal of a drop that would take along, or break, these objects. */
    public static PilgrimException reachesOutside(List<String> dependents) {
        return NOTHING_CHANGED.failure(
                "Other objects depend on what would be dropped: " + Excerpt.line(String.join("; ", dependents), 600)
                        + ".",
                "Ask their owners to remove those dependencies first, or use a database that nothing else relies on.");
    }
}
