package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.BatchMigration;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionOptions;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.parser.BatchParser;
import dev.pilgrim.internal.sql.parser.BatchStatement;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.TextException;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A script with the option {@code batch} or {@code background}, whose text is fit for that.
 *
 * @param table the table of the batches, or null for one long statement
 * @param batched the statements of each batch; none for Java code
 * @param statements all statements of the UP
 */
public record JobScript(
        Script script,
        @Nullable Name table,
        List<BatchStatement> batched,
        List<SqlStatement> statements,
        SqlSyntax syntax) {

    /** Reads the script, and refuses one that cannot run as its options say. */
    public static JobScript of(Script script, Splitter.Lexers lexers) {
        try {
            return read(script, lexers);
        } catch (TextException e) {
            throw e.in(script.id());
        }
    }

    private static JobScript read(Script script, Splitter.Lexers lexers) {
        SectionOptions options = script.outline(lexers).section(Direction.UP).options();
        String option = options.placement().batch();
        Name table = option == null ? null : BatchParser.table(option, lexers);
        if (table != null && !options.transaction()) {
            throw new TextException(
                    1,
                    "each batch is one transaction, so batch contradicts transaction:false.",
                    "Remove transaction:false.");
        } else if (script.isCode()) {
            if (!(requireNonNull(script.javaMigration()).migration() instanceof BatchMigration)) {
                throw new TextException(
                        1,
                        "Java code has the option batch or background only as a BatchMigration.",
                        "Implement that interface, or remove the option.");
            }
            return new JobScript(script, table, List.of(), List.of(), lexers.syntax());
        }
        List<SqlStatement> statements = new ArrayList<>();
        try (SectionReader reader = script.open(Direction.UP, lexers)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                if (table == null
                        && !statements.isEmpty()
                        && statements.get(statements.size() - 1).kind() != StatementKind.SETTING) {
                    throw new TextException(
                            statement.line(),
                            "a background script without the option batch is one statement, and this is a second.",
                            "Give each a script of its own. Only SET may come first.");
                }
                statements.add(statement);
            }
        }
        if (statements.isEmpty() || (table == null && !isWork(statements.get(statements.size() - 1)))) {
            throw new TextException(
                    1,
                    "the script has no statement for its option " + (table == null ? "background." : "batch."),
                    "Write one, or remove the option.");
        }
        List<BatchStatement> batched = new ArrayList<>();
        Set<String> assigned = new HashSet<>();
        for (SqlStatement statement : table == null ? List.<SqlStatement>of() : statements) {
            assigned.addAll(BatchParser.parse(statement, requireNonNull(table), Set.of(), lexers)
                    .assigned());
        }
        for (SqlStatement statement : table == null ? List.<SqlStatement>of() : statements) {
            batched.add(BatchParser.parse(statement, requireNonNull(table), assigned, lexers));
            if (!batched.get(0).table().equals(batched.get(batched.size() - 1).table())) {
                throw new TextException(
                        statement.line(),
                        "this names the table in another way than the first statement.",
                        "Write the same name in each.");
            }
        }
        // The statements decide, since they are what the server runs.
        return new JobScript(
                script,
                batched.isEmpty() || requireNonNull(table).isQualified()
                        ? table
                        : batched.get(0).table(),
                batched,
                statements,
                lexers.syntax());
    }

    private static boolean isWork(SqlStatement statement) {
        return statement.data() == null
                && List.of(StatementKind.DATA, StatementKind.SCHEMA, StatementKind.STANDALONE)
                        .contains(statement.kind());
    }

    /**
     * Returns the table as it is now, and refuses one that batches cannot pass.
     *
     * @param hasAllColumns false if scripts that may add columns are still to run
     */
    public BatchTable requireTable(BatchAccess access, boolean hasAllColumns) throws SQLException {
        BatchTable found = access.table(requireNonNull(table));
        if (found == null) {
            throw refusal("there is no such table", "Check its name, and that an earlier script creates it.");
        }
        requireKey(found.key().stream()
                .map(column -> syntax.partName(column.name(), true))
                .toList());
        String obstacle = found.obstacle();
        if (obstacle != null) {
            throw refusal(obstacle, "Change that first, or leave out the option batch.");
        }
        for (BatchStatement statement : batched) {
            if (hasAllColumns && !access.rollsBack(statement.statement())) {
                throw refusal(
                        "line " + statement.statement().line()
                                + " reaches a table whose engine cannot roll a batch back",
                        "Change that table to InnoDB first, or leave out the option batch.");
            } else if (!statement.table().equals(table) && !found.equals(access.table(statement.table()))) {
                throw refusal(
                        "line " + statement.statement().line() + " means another table of that name",
                        "Write the schema there too.");
            }
            for (String column :
                    !hasAllColumns || found.columns().isEmpty() ? Set.<String>of() : statement.assigned()) {
                if (found.columns().stream().noneMatch(column::equalsIgnoreCase)) {
                    throw refusal(
                            "it has no column " + column + ", which line "
                                    + statement.statement().line() + " sets",
                            "Set only its own columns.");
                }
            }
        }
        return found;
    }

    /** Returns a checksum of what the statements mean here. It covers the values of placeholders, and a schema apart from the history's. */
    public String meaningIn(SchemaLocation location) {
        StringJoiner text = new StringJoiner("\n");
        text.add(location.schema().equals(location.historySchema()) ? "" : location.schema());
        // A checkout may have other line ends.
        statements.forEach(statement -> text.add(statement.sql().replaceAll("\\s+", " ")));
        return Checksum.of(text.toString().getBytes(StandardCharsets.UTF_8));
    }

    void requireKey(List<String> key) {
        if (key.isEmpty()) {
            throw refusal(
                    "it has no primary key, and no unique key without NULLs",
                    "Give it one first, or leave out the option batch.");
        }
        for (BatchStatement statement : batched) {
            for (String column : key) {
                if (statement.assigned().contains(column)) {
                    throw refusal(
                            "line " + statement.statement().line() + " changes its key " + column
                                    + ", so a later batch could meet the row again",
                            "Fill a new column, and make that the key afterwards.");
                }
            }
        }
    }

    PilgrimException refusal(String reason, String advice) {
        return new PilgrimException(script.id() + " cannot run in batches of " + table + ": " + reason + ".", advice);
    }
}
