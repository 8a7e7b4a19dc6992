package dev.pilgrim.internal.execution;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import dev.pilgrim.internal.status.Wording;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a script that stopped part-way can safely go on. */
final class Resumption {
    private static final List<String> READS_EARLIER_RESULT = List.of(
            "LAST_INSERT_ID",
            "LAST_INSERT_ROWID",
            "LASTVAL",
            "CURRVAL",
            "@@IDENTITY",
            "ROW_COUNT(",
            "FOUND_ROWS(",
            "CHANGES(");

    private Resumption() {}

    static void check(PreparedStep step, Session session) {
        Progress progress = step.progress();
        Set<String> variables = new HashSet<>();
        String lost = null;
        Checkpoint mark = Checkpoint.START;
        try (SectionReader reader = step.script().open(step.direction(), session)) {
            SqlStatement statement = reader.next();
            for (; statement != null && mark.statements() < progress.done().statements(); statement = reader.next()) {
                mark = mark.after(statement);
                if (statement.has(Trait.LOCAL_STATE)) {
                    lost = "line " + statement.line() + " made something temporary, which went with its connection";
                } else if (statement.has(Trait.COMPUTED_VARIABLE) || statement.has(Trait.OPAQUE)) {
                    variables.addAll(variablesIn(statement.tokens()));
                }
            }
            for (; statement != null && lost == null && mark.statements() > 0; statement = reader.next()) {
                lost = dependence(statement, variables);
            }
        }
        if (!mark.equals(progress.done())) {
            throw new PilgrimException(
                    step.id() + " cannot go on: " + Wording.standing(progress) + ", and the file no longer begins with"
                            + " exactly those statements.",
                    "Restore them as they ran. " + byHand(step));
        }
        if (lost != null && progress.resume() == Resume.AUTO) {
            throw new PilgrimException(
                    step.id() + " cannot safely go on: " + Wording.standing(progress) + ", but " + lost + ".",
                    byHand(step)
                            + " If the rest does not depend on it, `pilgrim repair --retry` lets the next run go on.");
        }
    }

    private static String byHand(PreparedStep step) {
        return Wording.wayOut(new Progress(Checkpoint.START, Resume.BLOCKED, null, null), step.direction());
    }

    private static List<String> variablesIn(Tokens tokens) {
        List<String> names = new ArrayList<>();
        for (int i = 0; i < tokens.size(); i++) {
            if (tokens.is(i, "@") && !tokens.is(i - 1, "@") && !tokens.is(i + 1, "@")) {
                names.add("@" + tokens.text(i + 1));
            }
        }
        return names;
    }

    private static @Nullable String dependence(SqlStatement statement, Set<String> variables) {
        for (String name : variables) {
            if (statement.mentions(name) || statement.has(Trait.OPAQUE)) {
                return "line " + statement.line() + " may need the variable " + name
                        + ", which went with its connection";
            }
        }
        for (String function : READS_EARLIER_RESULT) {
            if ((statement.kind() != Kind.SCHEMA || statement.has(Trait.OPAQUE)) && statement.mentions(function)) {
                return "line " + statement.line()
                        + " may read a result of the statements before, which went with their connection";
            }
        }
        return null;
    }
}
