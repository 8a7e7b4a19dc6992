package dev.pilgrim.internal.schema;

import java.util.List;

/**
 * An index that belongs to no {@link Key}.
 *
 * @param parts each column or expression as SQL, with its order
 * @param predicate the condition of a partial index
 */
public record Index(
        String name, boolean isUnique, String method, List<String> parts, String predicate, String options) {
    String definition() {
        return Words.of(
                isUnique ? "unique" : "", method, Words.list(parts), options, Words.labelled("where", predicate));
    }
}
