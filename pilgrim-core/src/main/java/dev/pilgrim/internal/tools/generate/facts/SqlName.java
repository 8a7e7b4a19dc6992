package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A name as it is written in SQL. Equality ignores quotes and letter case. */
public record SqlName(String sql) {
    public static String keyOf(String sql) {
        return sql.replaceAll("[\"`]", "").toLowerCase(Locale.ROOT);
    }

    public static List<String> sqlOf(List<SqlName> names) {
        return names.stream().map(SqlName::sql).toList();
    }

    public static List<SqlName> all(List<String> names) {
        return names.stream().map(SqlName::new).toList();
    }

    public String key() {
        return keyOf(sql);
    }

    /** Returns the {@link #key} of the name without its schema. */
    public String bareKey() {
        return keyOf(SyncTrigger.bare(sql));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SqlName name && name.key().equals(key());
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
