package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptStatus;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A script's status together with its SQL, diff and error text. */
public record EntryDetail(
        ScriptStatus status,
        @Nullable String sql,
        @Nullable String diff,
        @Nullable String error) implements ScriptDetail {

    @Override
    public Map<String, Object> toMap(boolean withSql) {
        Map<String, Object> map = StatusDocument.of(status);
        map.put("state", status.state().name().toLowerCase(Locale.ROOT));
        if (withSql) {
            StatusDocument.put(map, "sql", sql);
            StatusDocument.put(map, "diff", diff);
            StatusDocument.put(map, "error", error);
        }
        return map;
    }
}
