package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.io.File;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Warns of scripts that change an older SQLite file, which they attach. The other checks cannot see the rows in it. */
public final class AttachedFileCheck {
    private AttachedFileCheck() {}

    public static void warn(Collection<Script> scripts, Session session, WarningPolicy warnings) {
        if (!session.syntax().is(SqlSyntax.Family.OTHER)) {
            return;
        }
        Set<String> problems = new LinkedHashSet<>();
        for (Script script : scripts) {
            if (script.isReadable(session)
                    && script.outline(session).section(Direction.UP).setsState()) {
                find(script, session, problems);
            }
        }
        warnings.raise(List.copyOf(problems), "Check that the script may run on the rows in that file.");
    }

    private static void find(Script script, Session session, Set<String> problems) {
        String file = attachedFile(script, session);
        ScriptWalker walker = new ScriptWalker(session, ExistingSchema.NONE);
        walker.walk(script, Direction.UP, visit -> {
            Operation operation = visit.operation();
            if (file != null
                    && (operation instanceof Write || operation instanceof Drop || operation instanceof Alter)
                    && operation.targets().stream()
                            .anyMatch(name -> !name.schema().matches("main|temp")
                                    && (name.isQualified()
                                            || walker.schema().tables(name).isEmpty()))) {
                problems.add(script.id() + " may change tables in the attached file " + Excerpt.line(file, 300)
                        + ", which Pilgrim does not look into");
            }
        });
    }

    /** Returns the first file that the script attaches and that is not empty, or null. */
    private static @Nullable String attachedFile(Script script, Session session) {
        try (SectionReader reader = script.open(Direction.UP, session)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                Expression command = new Expression(TokenRange.of(statement.tokens()), session.syntax());
                for (String file : command.tokens().starts("ATTACH") ? command.strings() : List.<String>of()) {
                    if (new File(file).length() > 0) {
                        return file;
                    }
                }
            }
        }
        return null;
    }
}
