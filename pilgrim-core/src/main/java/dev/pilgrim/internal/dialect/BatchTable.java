package dev.pilgrim.internal.dialect;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A table as the batches see it.
 *
 * @param name the qualified and quoted name
 * @param key the primary key, or else a unique key without NULLs; empty if there is neither
 * @param index the name of the key's index, where a query has to name it; otherwise ""
 * @param obstacle why batches cannot run on this table although it has a key, or null
 * @param sideEffects what each updated row also causes, such as a trigger
 */
public record BatchTable(
        String name,
        List<String> columns,
        List<KeyColumn> key,
        String index,
        @Nullable String obstacle,
        List<String> sideEffects) {
    /** A column of the key. {@code order} is what else decides the order of its values: a collation, or the list of an ENUM. */
    public record KeyColumn(String name, String type, String order) {}

    /** Returns a text that changes if the stored position in this table would mean something else. */
    public String keySignature() {
        return key.stream()
                .map(column -> column.name() + (column.order().isEmpty() ? "" : " ordered by " + column.order()))
                .collect(Collectors.joining(", "));
    }
}
