package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import java.util.ArrayList;
import java.util.List;

/** Follows whether a script has put a search path of its own in the place of the one that it started with. */
final class ScriptPath {
    private final Splitter.Lexers lexers;
    private boolean isOwn;
    private boolean isOwnAfterCommit;

    ScriptPath(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    boolean isOwn() {
        return isOwn;
    }

    /** Takes note of the statement, and returns whether it changes the path anywhere. */
    boolean follow(SqlStatement statement) {
        List<SetPath> changes = new ArrayList<>();
        if (statement.kind() == StatementKind.COMMIT || statement.kind() == StatementKind.ROLLBACK) {
            isOwn = isOwnAfterCommit;
        } else if (statement.kind() == StatementKind.SETTING
                || statement.mentions("search_path")
                || statement.mentions("set schema")) {
            // The test on the text only spares most statements the parser.
            SqlWalker walker = new SqlWalker(lexers, ExistingSchema.NONE);
            walker.startSection(false, visit -> {
                if (visit.operation() instanceof SetPath change) {
                    changes.add(change);
                }
            });
            walker.walk(statement);
            isOwn &= !statement.isReset();
        }
        for (SetPath change : changes) {
            isOwn = !change.schemas().isEmpty() || change.text() != null;
            isOwnAfterCommit = change.isLocal() ? isOwnAfterCommit : isOwn;
        }
        return !changes.isEmpty();
    }
}
