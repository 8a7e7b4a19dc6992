package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.Trigger;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A name as it stands in SQL. Quotes and letter case do not tell two apart. */
public record Name(String sql) {
    public static String keyOf(String sql) {
        return sql.replaceAll("[\"`]", "").toLowerCase(Locale.ROOT);
    }

    public static List<String> sqlOf(List<Name> names) {
        return names.stream().map(Name::sql).toList();
    }

    public static List<Name> all(List<String> names) {
        return names.stream().map(Name::new).toList();
    }

    public String key() {
        return keyOf(sql);
    }

    /** Without its schema. */
    public String bareKey() {
        return keyOf(Trigger.bare(sql));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Name name && name.key().equals(key());
    }

    @Override
    public int hashCode() {
        return key().hashCode();
    }

    @Override
    public String toString() {
        return key();
    }
}
