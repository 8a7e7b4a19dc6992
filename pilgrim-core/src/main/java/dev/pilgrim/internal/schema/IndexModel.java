package dev.pilgrim.internal.schema;

import java.util.List;

/**
 * An index that belongs to no {@link KeyModel}.
 *
 * @param parts each column or expression as SQL, with its order
 * @param predicate the condition of a partial index
 */
public record IndexModel(
        String name, boolean isUnique, String method, List<String> parts, String predicate, String options) {
    String definition() {
        return SqlText.of(
                isUnique ? "unique" : "", method, SqlText.list(parts), options, SqlText.labelled("where", predicate));
    }
}
