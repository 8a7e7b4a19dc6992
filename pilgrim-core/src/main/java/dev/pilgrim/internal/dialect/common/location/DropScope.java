package dev.pilgrim.internal.dialect.common.location;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.sql.parser.Operation.SetDefaultPrivileges;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is dropped when a database is emptied, besides the contents of the schema in which scripts start.
 *
 * @param otherSchemas the other schemas to drop
 * @param definitions the objects that the scripts create; outside any schema, this separates the scripts' objects
 *     from an administrator's
 * @param fixtures for a scratch database, everything that it held at first, as {@code SchemaAccess.fixtures()}
 *     returned it; everything else is dropped
 * @param onlyEmptied those of the other schemas that stay, without their objects
 */
public record DropScope(
        List<String> otherSchemas,
        List<CreatedObject> definitions,
        List<SetDefaultPrivileges> defaultPrivileges,
        @Nullable Set<String> fixtures,
        List<String> onlyEmptied) {

    public DropScope(
            List<String> otherSchemas,
            List<CreatedObject> definitions,
            List<SetDefaultPrivileges> defaultPrivileges,
            @Nullable Set<String> fixtures) {
        this(otherSchemas, definitions, defaultPrivileges, fixtures, List.of());
    }

    public boolean creates(String kind, String name) {
        return definitions.stream().anyMatch(definition -> definition.is(kind, name));
    }

    public boolean needsAbsence(String kind, String name) {
        return definitions.stream().anyMatch(definition -> definition.is(kind, name) && definition.needsAbsence());
    }

    /** Returns the error for a drop that would also remove or break these objects. */
    public static PilgrimException reachesOutside(List<String> dependents) {
        return NOTHING_CHANGED.failure(
                "Other objects depend on what would be dropped: " + Excerpt.line(String.join("; ", dependents), 600)
                        + ".",
                "Ask their owners to remove those dependencies first, or use a database that nothing else relies on.");
    }
}
