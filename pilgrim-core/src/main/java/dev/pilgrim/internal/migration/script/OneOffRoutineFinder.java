package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Parser;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the routines that a section creates and then drops. MySQL scripts use such routines to write a loop or a
 * condition.
 */
public final class OneOffRoutineFinder {
    private final Supplier<SectionReader> section;
    private final Splitter.Lexers lexers;
    // The statement number of each routine's last DROP. Computed only when the section creates a routine.
    private @Nullable Map<String, Integer> drops;

    OneOffRoutineFinder(Supplier<SectionReader> section, Splitter.Lexers lexers) {
        this.section = section;
        this.lexers = lexers;
    }

    SqlStatement mark(SqlStatement statement) {
        return routineOf(statement.tokens(), lexers) instanceof Create create
                        && drops().getOrDefault(keyOf(create), 0) > statement.number()
                ? statement.with(StatementTrait.ONE_OFF)
                : statement;
    }

    private static String keyOf(OnObject routine) {
        return routine.kind() + " " + routine.name().name().toLowerCase(Locale.ROOT);
    }

    private Map<String, Integer> drops() {
        if (drops == null) {
            drops = new HashMap<>();
            try (SectionReader reader = section.get()) {
                for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                    if (routineOf(statement.tokens(), lexers) instanceof Drop drop) {
                        drops.put(keyOf(drop), statement.number());
                    }
                }
            }
        }
        return drops;
    }

    /**
     * Returns the operation that a MySQL statement performs on a procedure or function, or null. The tokens are checked
     * first, so that most statements need no parsing.
     */
    public static @Nullable OnObject routineOf(Tokens tokens, Splitter.Lexers lexers) {
        if ((tokens.contains("PROCEDURE") || tokens.contains("FUNCTION"))
                && lexers.syntax().is(SqlSyntax.Family.MYSQL)) {
            for (Operation operation : Parser.parse(tokens, lexers.syntax())) {
                if (operation instanceof OnObject change && change.kind().isRoutine()) {
                    return change;
                }
            }
        }
        return null;
    }
}
