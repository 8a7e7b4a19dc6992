package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import java.util.ArrayList;
import java.util.List;

/** Compares a script's file with the text that was applied. */
public record EditComparison(Session session) {
    public List<SqlStatement> statements(Script script, Direction direction) {
        List<SqlStatement> statements = new ArrayList<>();
        try (SectionReader reader = script.open(direction, Splitter.withAllTokens(session))) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                statements.add(statement);
            }
        }
        return statements;
    }

    public List<String> texts(Script script, Direction direction) {
        return statements(script, direction).stream().map(SqlStatement::written).toList();
    }

    /** Whether the UP statements are the same. A script with inline data never counts, since its statements do not include that data. */
    public boolean hasSameUp(Script stored, Script file) {
        return !file.isCode()
                && file.isReadable(session)
                && file.outline(session).ignoredBecause() == null
                && texts(stored, Direction.UP).equals(texts(file, Direction.UP))
                && statements(stored, Direction.UP).stream()
                        .noneMatch(statement -> statement.has(StatementTrait.INLINE_DATA));
    }
}
