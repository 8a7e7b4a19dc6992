package dev.pilgrim.internal.dialect.common.jdbc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that changes a history table, usually exactly one row. Values are strings, numbers or null. */
public record HistoryWrite(String sql, List<@Nullable Object> values, boolean needsOneRow) {
    public HistoryWrite(String sql, List<@Nullable Object> values) {
        this(sql, values, true);
    }

    public static HistoryWrite ofAnyRows(String sql, @Nullable Object... values) {
        return new HistoryWrite(sql, Arrays.asList(values), false);
    }

    public void check(long count) throws LockLostException {
        expectOneRow(needsOneRow ? count : 1);
    }

    public static HistoryWrite of(String sql, @Nullable Object... values) {
        return new HistoryWrite(sql, Arrays.asList(values));
    }

    /** Returns the same write with one more condition. */
    public HistoryWrite and(String condition, Object value) {
        List<@Nullable Object> all = new ArrayList<>(values);
        all.add(value);
        return new HistoryWrite(sql + " AND " + condition, all);
    }

    public boolean isInsert() {
        return sql.startsWith("INSERT");
    }

    /**
     * Throws unless exactly one row changed. A write that finds no row means that another run has taken the row over.
     */
    public static void expectOneRow(long count) throws LockLostException {
        if (count != 1) {
            throw new LockLostException();
        }
    }
}
