package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks whether the rest of a failed script needs state that the finished statements left on their connection. */
public final class ConnectionStateCheck {
    private static final List<String> READS_EARLIER_RESULT = List.of(
            "LAST_INSERT_ID",
            "LAST_INSERT_ROWID",
            "LASTVAL",
            "CURRVAL",
            "@@IDENTITY",
            "ROW_COUNT(",
            "FOUND_ROWS(",
            "CHANGES(");

    private final Set<String> variables = new HashSet<>();
    private final Set<String> tables = new HashSet<>();

    private final SqlWalker walker;
    private boolean hasInserted;
    private @Nullable String possible;
    private @Nullable String certain;

    public ConnectionStateCheck(Session session) throws SQLException {
        // Treats every schema as emptied, since only the catalog's routines matter here.
        walker = new SqlWalker(
                session,
                session.schemas().isComplete()
                        ? new CatalogSchema(session, session.inventory(), schema -> true)
                        : ExistingSchema.NONE);
        walker.startSection(false, this::noteLeftovers);
    }

    /** Returns why the remaining statements may need lost state, or null. The user can override this result. */
    @Nullable
    public String possibleNeed() {
        return possible;
    }

    /** Returns a message about the remaining statement that directly uses lost state, or null. */
    @Nullable
    public String certainNeed() {
        return certain;
    }

    public void passFinished(SqlStatement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        if (statement.isReset()) {
            variables.clear();
            tables.clear();
            possible = null;
        } else if (statement.has(StatementTrait.LOCAL_STATE)) {
            possible = "line " + statement.line() + " made something temporary, which went with its connection";
        }
        try {
            walker.walk(statement);
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
        if (statement.has(StatementTrait.COMPUTED_VARIABLE) || statement.has(StatementTrait.OPAQUE)) {
            variablesIn(tokens, variables);
        }
    }

    /** Records temporary tables, and the variables and settings that called routines leave on the connection. */
    private void noteLeftovers(Visit visit) {
        Operation operation = visit.operation();
        if (operation instanceof Create create && create.isTemporary()) {
            tables.add(create.name().name().toLowerCase(Locale.ROOT));
        } else if (!visit.through().isEmpty()
                && operation instanceof Assign assign
                && assign.variable().startsWith("@")) {
            variables.add(assign.variable().substring(1));
        } else if (!visit.through().isEmpty()
                && (operation instanceof SetPath
                        || (operation instanceof Setting
                                && !visit.command().syntax().is(SqlSyntax.Family.MYSQL)))) {
            possible =
                    "line " + visit.line() + " called a routine that changes a setting, which went with its connection";
        }
    }

    private static void variablesIn(Tokens tokens, Set<String> names) {
        for (int i = 0; i < tokens.size(); i++) {
            if (isVariable(tokens, i)) {
                names.add(nameAt(tokens, i + 1));
            }
        }
    }

    private static boolean isVariable(Tokens tokens, int at) {
        return tokens.is(at, "@") && !tokens.is(at - 1, "@") && !tokens.is(at + 1, "@");
    }

    /**
     * Checks a statement that has not run yet. After a statement sets a variable or creates a temporary table again,
     * the lost original is not needed.
     */
    public void passRemaining(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        String line = "line " + statement.line();
        Set<String> renewed = new HashSet<>();
        for (int i = 0; i < tokens.size() && certain == null; i++) {
            String variable = isVariable(tokens, i) ? nameAt(tokens, i + 1) : "";
            if (variables.contains(variable) && (tokens.is(i - 1, "INTO") || (i == 1 && tokens.is(0, "SET")))) {
                renewed.add(variable);
            } else if (variables.contains(variable)) {
                certain = line + " may need the variable @" + variable + ", which went with its connection";
            } else if (!tables.isEmpty() && !tokens.is(i, Token.STRING) && tables.contains(nameAt(tokens, i))) {
                if (statement.has(StatementTrait.LOCAL_STATE)) {
                    tables.remove(nameAt(tokens, i));
                } else if (!tokens.follow(0, "DROP", "TEMPORARY")) {
                    certain =
                            line + " needs the temporary table " + tokens.text(i) + ", which went with its connection";
                }
            }
        }
        variables.removeAll(renewed);
        for (String name : variables) {
            if (possible == null && (statement.has(StatementTrait.OPAQUE) || statement.mentions("@" + name))) {
                possible = line + " may need the variable @" + name + ", which went with its connection";
            }
        }
        for (String function : READS_EARLIER_RESULT) {
            if (possible == null
                    && (statement.kind() != StatementKind.SCHEMA || statement.has(StatementTrait.OPAQUE))
                    && statement.mentions(function)) {
                possible = line + " may read a result of the statements before, which went with their connection";
            }
        }
        if (certain == null
                && !hasInserted
                && statement.kind() == StatementKind.DATA
                && tokens.contains("LAST_INSERT_ID", "(", ")")) {
            certain = line + " may read a result of the statements before, which went with their connection";
        }
        hasInserted |= tokens.isAny(0, "INSERT", "REPLACE") || statement.has(StatementTrait.OPAQUE);
    }

    private static String nameAt(Tokens tokens, int index) {
        return tokens.name(index).toLowerCase(Locale.ROOT);
    }
}
