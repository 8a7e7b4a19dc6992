package dev.pilgrim.internal.migration.builder;

import dev.pilgrim.api.schema.ForeignKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A primary or a foreign key as a migration describes it. */
public final class KeySpec implements ForeignKey {
    private final CallRecorder calls;
    private final String name;
    private final List<String> columns;

    @Nullable
    String parent;

    List<String> parentColumns = List.of();
    String onDelete = "";

    KeySpec(CallRecorder calls, String name, List<String> columns) {
        this.calls = calls;
        this.name = name;
        this.columns = columns;
    }

    @Override
    public ForeignKey references(String table, String column, String... moreColumns) {
        calls.add("references", name, table);
        parent = table;
        parentColumns = calls.names("on", column, moreColumns);
        return this;
    }

    @Override
    public ForeignKey onDeleteCascade() {
        return onDelete("CASCADE");
    }

    @Override
    public ForeignKey onDeleteSetNull() {
        return onDelete("SET NULL");
    }

    private ForeignKey onDelete(String action) {
        calls.add("onDelete", name, action);
        onDelete = " ON DELETE " + action;
        return this;
    }

    public String name() {
        return name;
    }

    public List<String> columns() {
        return columns;
    }

    public boolean setsNull() {
        return onDelete.endsWith("NULL");
    }
}
