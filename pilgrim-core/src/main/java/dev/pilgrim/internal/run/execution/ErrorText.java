package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An error as it is stored, without secrets.
 *
 * @param summary one line without SQL and without values of rows, since some readers of the status may see neither
 */
public record ErrorText(String summary, String whole) {
    // A quoted text, unless the word before it says that it is a name.
    private static final Pattern VALUE = Pattern.compile(
            "(?is)(?<!(?:constraint|key|column|relation|table|index|field) )(?<!\\w)(?:'.*'(?= for | at line |$)|'[^']*'|\"[^\"]*\")");

    public static ErrorText of(
            Throwable failure, @Nullable String stopReason, @Nullable SqlStatement statement, OpenDatabase database) {
        SecretMasker secrets = statement == null
                ? database.configuration().secrets()
                : database.configuration().secrets().and(statement);
        String where = statement == null ? "" : "at " + statement + ": ";
        return new ErrorText(
                where
                        + Excerpt.line(
                                secrets.mask(stopReason != null ? stopReason : summary(failure, database.session())),
                                300),
                where + Excerpt.block(secrets.mask(StepFailure.why(failure, stopReason)), 2000));
    }

    private static String summary(Throwable failure, Session session) {
        if (!(failure instanceof SQLException error)) {
            return failure instanceof PilgrimException own
                    ? own.problem()
                    : failure.getClass().getName();
        }
        String line = String.valueOf(error.getMessage())
                .split("\\R|; SQL statement:", 2)[0]
                .replaceFirst("^(ERROR: |\\(conn=\\d+\\) )", "");
        ErrorClass kind = session.statements().classOf(error);
        boolean mayHoldValues = kind == ErrorClass.DATA || kind == ErrorClass.SYNTAX || kind == ErrorClass.OTHER;
        return (mayHoldValues ? withoutValues(line) : line)
                + (error.getSQLState() == null ? "" : " (SQLSTATE " + error.getSQLState() + ")");
    }

    private static String withoutValues(String line) {
        return VALUE.matcher(line).replaceAll("...");
    }
}
