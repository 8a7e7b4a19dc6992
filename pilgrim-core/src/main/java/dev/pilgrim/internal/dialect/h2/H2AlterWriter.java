package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Writes the statements that alter an H2 schema. H2's triggers are Java code, and its views are read-only. */
final class H2AlterWriter extends AlterWriter {
    private static final String CONSTRAINT =
            "SELECT QUOTE_IDENT(t.CONSTRAINT_NAME) FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS t JOIN INFORMATION_SCHEMA.%s\n"
                    + "  WHERE UPPER(t.TABLE_SCHEMA) = %s AND UPPER(t.TABLE_NAME) = %s AND %s";

    private final Session session;

    H2AlterWriter(Session session) {
        this.session = session;
    }

    @Override
    public boolean hasTriggers() {
        return false;
    }

    @Override
    public List<String> create(SyncTrigger trigger) {
        return trigger.others().isEmpty()
                ? List.of(alterColumn(trigger.table(), trigger.column(), "SET DEFAULT ON NULL"))
                : List.of();
    }

    @Override
    public List<String> drop(SyncTrigger trigger) {
        return List.of(alterColumn(trigger.table(), trigger.column(), "DROP DEFAULT ON NULL"));
    }

    @Override
    public List<String> advance(String sequence, String above) {
        return List.of("ALTER SEQUENCE " + sequence + " RESTART WITH GREATEST(NEXT VALUE FOR " + sequence + ", " + above
                + ")");
    }

    /**
     * Returns the command that drops a constraint. If H2 generated the name, the command looks it up, since the same
     * name may mean another constraint in another database.
     */
    @Override
    protected String commandToDrop(String table, String name, String definition) {
        TokenRange what = TokenRange.of(Tokens.of(definition, session));
        if (!name.isEmpty()) {
            return super.commandToDrop(table, name, definition);
        } else if (what.starts("PRIMARY")) {
            return alter(table, "DROP PRIMARY KEY");
        }
        TokenRange target = TokenRange.of(Tokens.of(table, session));
        String condition = what.starts("CHECK")
                ? "CHECK_CLAUSE = " + literal(definition.substring("CHECK (".length(), definition.length() - 1))
                : "CONSTRAINT_TYPE = " + (what.starts("UNIQUE") ? "'UNIQUE'" : "'FOREIGN KEY'")
                        + " GROUP BY t.CONSTRAINT_NAME HAVING LISTAGG(LOWER(COLUMN_NAME), ',') WITHIN GROUP (ORDER BY LOWER(COLUMN_NAME)) = "
                        + literal(what.inParentheses().items().stream()
                                .map(TokenRange::name)
                                .sorted()
                                .collect(Collectors.joining(",")));
        return "EXECUTE IMMEDIATE " + literal(alter(table, "DROP CONSTRAINT ")) + " || (\n  "
                + CONSTRAINT.formatted(
                        what.starts("CHECK")
                                ? "CHECK_CONSTRAINTS USING (CONSTRAINT_SCHEMA, CONSTRAINT_NAME)"
                                : "INDEX_COLUMNS USING (INDEX_SCHEMA, INDEX_NAME)",
                        SyncTrigger.schemaOf(table).isEmpty()
                                ? "UPPER(CURRENT_SCHEMA)"
                                : upper(target.tokens().name(0)),
                        upper(target.name()),
                        condition)
                + ")";
    }

    private static String upper(String text) {
        return literal(text.toUpperCase(Locale.ROOT));
    }

    private static String literal(String text) {
        return Quoting.doubled(text, '\'', '\'');
    }
}
