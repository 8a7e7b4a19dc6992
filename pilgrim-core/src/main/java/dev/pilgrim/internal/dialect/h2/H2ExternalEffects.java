package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.common.sandbox.ExternalEffectRules;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.External;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds H2 statements with effects outside their database: on linked tables or files. */
final class H2ExternalEffects extends ExternalEffectRules {
    H2ExternalEffects() {
        super(new ProtectedDatabases("", "", Set.of(), false), true);
    }

    @Override
    public @Nullable String reach(Visit visit, SchemaTracker schema) {
        String function =
                visit.operation() instanceof Call call ? call.routine().name() : "";
        if (function.equals("link_schema")) {
            return "links the tables of another database";
        }
        return List.of("csvwrite", "file_write").contains(function) || visit.operation() == External.WRITES_FILE
                ? "writes a file"
                : super.reach(visit, schema);
    }
}
