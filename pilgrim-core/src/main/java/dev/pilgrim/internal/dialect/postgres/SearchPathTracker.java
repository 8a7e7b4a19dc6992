package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import java.util.ArrayList;
import java.util.List;

/** Tracks whether a script has replaced the search path that it started with. */
final class SearchPathTracker {
    private final Splitter.Lexers lexers;
    private boolean isOwn;
    private boolean isOwnAfterCommit;

    SearchPathTracker(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    boolean isOwn() {
        return isOwn;
    }

    /** Records the statement, and returns whether any part of it changes the search path. */
    boolean follow(SqlStatement statement) {
        List<SetPath> changes = new ArrayList<>();
        if (statement.kind() == StatementKind.COMMIT || statement.kind() == StatementKind.ROLLBACK) {
            isOwn = isOwnAfterCommit;
        } else if (statement.kind() == StatementKind.SETTING
                || statement.mentions("search_path")
                || statement.mentions("set schema")) {
            // The text check above is only an optimization: most statements then need no parsing.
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
