package dev.pilgrim.internal.schema;

import dev.pilgrim.internal.sql.Quoting;
import java.util.List;
import java.util.stream.Collectors;

/** A named enum type. */
public record EnumModel(ObjectName name, List<String> labels) {
    String definition() {
        return labels.stream().map(label -> Quoting.doubled(label, '\'', '\'')).collect(Collectors.joining(", "));
    }
}
