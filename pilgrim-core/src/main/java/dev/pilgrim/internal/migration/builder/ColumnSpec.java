package dev.pilgrim.internal.migration.builder;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.schema.Column;
import org.jspecify.annotations.Nullable;

/** A column as a migration describes it. */
public final class ColumnSpec implements Column {
    private final CallRecorder calls;
    private final String name;
    private final BuilderType type;
    private final String size;
    private boolean notNull;
    private @Nullable Object fallback;
    boolean now;
    boolean alters;
    boolean generated;

    ColumnSpec(CallRecorder calls, String name, BuilderType type, String size) {
        calls.add("column", name, type.name(), size);
        this.calls = calls;
        this.name = name;
        this.type = type;
        this.size = size;
    }

    @Override
    public Column notNull() {
        calls.add("notNull", name);
        notNull = true;
        return this;
    }

    @Override
    public Column defaultValue(Object value) {
        calls.add("defaultValue", name, value);
        fallback = requireNonNull(value);
        now = false;
        return this;
    }

    @Override
    public Column defaultNow() {
        calls.add("defaultNow", name);
        fallback = null;
        now = true;
        return this;
    }

    @Override
    public Column alter() {
        calls.add("alter", name);
        alters = true;
        return this;
    }

    public String name() {
        return name;
    }

    public BuilderType type() {
        return type;
    }

    /** The length or precision in parentheses, or "". */
    public String size() {
        return size;
    }

    public boolean isNotNull() {
        return notNull;
    }

    public boolean defaultsToNow() {
        return now;
    }

    @Nullable
    Object fallback() {
        return fallback;
    }
}
