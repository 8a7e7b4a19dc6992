package dev.pilgrim.internal.dialect.oracle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.regex.Pattern;

/** Scripts for SQL*Plus. */
final class SqlPlus extends ClientScriptSyntax {
    // The line limit of older clients. They drop a longer line, and WHENEVER does not see that as an error.
    private static final int LONGEST_LINE = 2499;
    private static final Pattern CLIENTS_OWN_LINE = Pattern.compile("(?m)^[ \\t]*([#@]|[./][ \\t]*$)");

    private final String quotedSchema;

    SqlPlus(String quotedSchema) {
        this.quotedSchema = quotedSchema;
    }

    @Override
    public String preamble() {
        return "WHENEVER SQLERROR EXIT FAILURE ROLLBACK\nSET DEFINE OFF\nSET SQLBLANKLINES ON\nSET SQLTERMINATOR OFF\n";
    }

    @Override
    public String beforeScript() {
        return command("ALTER SESSION SET CURRENT_SCHEMA = " + quotedSchema);
    }

    @Override
    public String begin() {
        return "";
    }

    @Override
    public String commit() {
        return inBlock("COMMIT");
    }

    /**
     * Wraps a COMMIT or ROLLBACK in a PL/SQL block. SQL*Plus may run a bare COMMIT at once, and the slash would then
     * repeat the previous statement.
     */
    private String inBlock(String sql) {
        return command("BEGIN " + sql + (endsInComment(sql) ? "\n" : "") + "; END;");
    }

    @Override
    public String command(String sql) {
        return sql + "\n/\n";
    }

    @Override
    public String statement(SqlStatement statement) {
        String sql = statement.sql();
        if (sql.lines().anyMatch(line -> line.getBytes(UTF_8).length > LONGEST_LINE)) {
            throw new PilgrimException(
                    "SQL*Plus would drop a line of " + statement + ": it has more than 2,499 bytes.",
                    "Break the line. Do not run the part of the dry run that was written.");
        }
        if (CLIENTS_OWN_LINE.matcher(sql).find()) {
            throw new PilgrimException(
                    "SQL*Plus would take a line of " + statement + " for a command of its own.",
                    "Let no line start with # or @, or hold only a dot or a slash. Do not run the part of the dry run that was written.");
        }
        if (statement.tokens().isAny(0, "COMMIT", "ROLLBACK")) {
            return inBlock(sql);
        }
        String encoding = sql.chars().allMatch(c -> c < 128)
                ? ""
                : check("dual WHERE LENGTH('\u00e9') <> 1", "Set NLS_LANG to .AL32UTF8.");
        PlsqlUnit unit = PlsqlUnit.of(statement.tokens());
        return encoding + command(sql) + (unit == null ? "" : checkCompiled(unit));
    }

    @Override
    public boolean outlastsScript(SqlStatement statement) {
        return statement.sql().matches("(?is).*(ALTER\\s+SESSION\\s.*(NLS_|TIME_ZONE)|\\bSET\\s+ROLE\\s+[^\\s=]).*");
    }

    private String checkCompiled(PlsqlUnit unit) {
        String owner = unit.owner();
        return check(
                PlsqlUnit.errorsOf(
                        owner == null ? "NULL" : literal(owner),
                        literal(unit.name()),
                        literal(unit.type()) + ", " + literal(unit.alsoCompiled())),
                unit.type() + " " + unit.name() + " does not compile.");
    }

    /** Returns a block that raises {@code problem} if {@code source} has a row. */
    private String check(String source, String problem) {
        return command("BEGIN FOR hit IN (SELECT 1 FROM " + source + ") LOOP RAISE_APPLICATION_ERROR(-20000, "
                + literal(problem) + "); END LOOP; END;");
    }

    /** Never writes a script's text as a literal, since a literal holds at most 4,000 bytes. */
    @Override
    public boolean takes(String text) {
        return false;
    }
}
