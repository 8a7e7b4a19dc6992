package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.migration.script.OneOffRoutineFinder;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Prevents a change to a table from truncating values, on a connection whose {@code sql_mode} is not strict. The guard
 * is off while the script has set a non-strict mode of its own.
 */
final class TruncationGuard {
    private static final String STRICT = "STRICT_TRANS_TABLES";

    // Error codes for a value that is too long (also in GROUP_CONCAT), out of range, of a wrong type, or NULL.
    static final Set<Integer> VALUE_CHANGED = Set.of(1048, 1138, 1260, 1263, 1264, 1265, 1300, 1366, 1406);
    // Not in VALUE_CHANGED, since the server also gives this warning for a comparison.
    private static final int WRONG_VALUE = 1292;
    private static final int NO_DEFAULT = 1364;
    private static final Set<Integer> REFUSALS = Stream.concat(
                    VALUE_CHANGED.stream(), Stream.of(WRONG_VALUE, NO_DEFAULT, 1411))
            .collect(Collectors.toUnmodifiableSet());
    private static final String ADVICE =
            ". The server's sql_mode is not strict, but Pilgrim lets no change to a table cut a value."
                    + " To allow that, set sql_mode in the script";

    private final Session session;
    private final Sql sql;
    private final Map<String, Truncation> prepared = new HashMap<>();
    // The mode that the script would have if it had started in strict mode.
    private SqlMode asIfStrict = new SqlMode(STRICT);
    private @Nullable String modeOutsideJava;
    private boolean hasStrictProcedure;
    // The procedures that this script created and that copy rows in the server's non-strict mode.
    private final Set<String> laxProcedures = new HashSet<>();

    TruncationGuard(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** Returns how this statement could truncate values. Also tracks the script's changes to {@code sql_mode}. */
    Truncation riskOf(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        if (tokens.is(0, "SET") && !tokens.is(1, "STATEMENT")) {
            asIfStrict.follow(tokens);
            return Truncation.NONE;
        } else if (!asIfStrict.isStrict()) {
            return Truncation.NONE;
        } else if (tokens.is(0, "EXECUTE")) {
            return prepared.getOrDefault(nameIn(tokens), Truncation.CONVERTS_COLUMNS);
        }
        // Reads the tokens again if they are incomplete. A block between markers has no tokens, and a long INSERT
        // lacks its last tokens, which may hold ON DUPLICATE KEY UPDATE.
        boolean isWhole = tokens.size() > 0 && !(tokens.isCut() && statement.mentions("duplicate"));
        Truncation risk = Truncation.of(isWhole ? tokens : Tokens.of(statement.sql(), session));
        if (risk != Truncation.NONE || !statement.has(StatementTrait.ONE_OFF)) {
            return risk;
        }
        // A one-off function is a risk, since its variables and its result may truncate a value for a row.
        return OneOffRoutineFinder.routineOf(tokens, session) instanceof Create create
                        && create.kind() == ObjectKind.FUNCTION
                ? Truncation.COPIES_ROWS
                : Truncation.ofBlock(tokens);
    }

    private static String nameIn(Tokens tokens) {
        return tokens.name(1).toUpperCase(Locale.ROOT);
    }

    /** Sends the statement, or a changed copy of it. */
    interface Sender {
        long send(SqlStatement statement) throws SQLException;
    }

    /**
     * Runs a risky statement in strict mode, so that the server detects any truncation. If strict mode refuses a
     * statement that may truncate nothing, runs it again in the server's mode and checks the warnings.
     */
    long execute(SqlStatement statement, Sender sender) throws SQLException {
        notePreparedText(statement);
        Truncation risk = riskOf(statement);
        warnOfLaxProcedure(statement.tokens(), risk);
        hasStrictProcedure |= risk != Truncation.NONE && statement.has(StatementTrait.ONE_OFF);
        try {
            return risk == Truncation.NONE
                    ? sender.send(statement)
                    : strictly(risk, () -> sender.send(showingRefusals(statement)));
        } catch (SQLException e) {
            if (risk == Truncation.COPIES_ROWS
                    && mayCutNothing(statement.tokens(), e)
                    && session.transactions().rollsBack(statement)) {
                long rows = sender.send(statement);
                refuseChangedValues(e);
                return rows;
            }
            boolean wasStrict = risk != Truncation.NONE
                    || (hasStrictProcedure && statement.tokens().is(0, "CALL"));
            throw wasStrict && REFUSALS.contains(e.getErrorCode())
                    ? new SQLException(e.getMessage() + ADVICE, e.getSQLState(), e.getErrorCode(), e)
                    : e;
        }
    }

    /**
     * Warns when a script calls a permanent procedure that it has created and that copies rows. Such a procedure is
     * stored with the server's mode, so the call may truncate values.
     */
    private void warnOfLaxProcedure(Tokens tokens, Truncation risk) {
        if (OneOffRoutineFinder.routineOf(tokens, session) instanceof Create created
                && created.kind() == ObjectKind.PROCEDURE
                && risk == Truncation.NONE
                && asIfStrict.isStrict()
                && Truncation.ofBlock(tokens) != Truncation.NONE) {
            laxProcedures.add(created.name().name().toLowerCase(Locale.ROOT));
        } else if (tokens.is(0, "CALL")
                && laxProcedures.remove(tokens.name(tokens.is(2, ".") ? 3 : 1).toLowerCase(Locale.ROOT))) {
            LoggerFactory.getLogger(TruncationGuard.class)
                    .warn(
                            "The procedure {} has the server's sql_mode, which is not strict, so it cuts any value that does not fit. Drop it at the end of its script, or set sql_mode before it is created",
                            Excerpt.line(tokens.qualifiedName(1), 100));
        }
    }

    /**
     * Rewrites a block or a one-off routine so that no handler hides an error of strict mode. A permanent routine is
     * stored as written, with a warning.
     */
    private SqlStatement showingRefusals(SqlStatement statement) {
        if (!ErrorHandlers.mayHideRefusal(statement.tokens())) {
            return statement;
        } else if (statement.has(StatementTrait.ONE_OFF) || !statement.tokens().isAny(0, "CREATE", "ALTER")) {
            return statement.withSql(ErrorHandlers.passingOn(REFUSALS, new TokenEditor(statement.sql(), session)));
        }
        LoggerFactory.getLogger(TruncationGuard.class)
                .warn(
                        "The routine in line {} is stored with strict mode, so that it cuts no value. Its handler will hide it if the server refuses a change. Have the handler RESIGNAL, or set sql_mode in the script",
                        statement.line());
        return statement;
    }

    /**
     * Returns whether the error may have a harmless cause: a column without a default, or a comparison of text with a
     * number. Returns false if the first attempt may have changed a sequence or a variable.
     */
    private static boolean mayCutNothing(Tokens tokens, SQLException refusal) {
        if (tokens.isCut() || Stream.of(":", ":=", "NEXTVAL", "NEXT").anyMatch(tokens::contains)) {
            return false;
        } else if (refusal.getErrorCode() != WRONG_VALUE) {
            return refusal.getErrorCode() == NO_DEFAULT;
        }
        // The error surely comes from the WHERE clause only if the new values are not computed.
        return tokens.is(0, "UPDATE")
                && IntStream.range(0, tokens.nextOf(0, tokens.size(), "WHERE"))
                        .allMatch(i -> tokens.is(i, Token.SYMBOL)
                                ? tokens.isAny(i, "=", ",", ".")
                                : !tokens.isAny(i, "DIV", "MOD", "OR", "XOR", "NOT", "CASE"));
    }

    private long strictly(Truncation risk, StatementRunner.Sending sending) throws SQLException {
        String mode = add(risk.strictFlag());
        try {
            return sending.send();
        } finally {
            if (!sql.connection().isClosed()) {
                sql.update("SET SESSION sql_mode = ?", mode);
            }
        }
    }

    private void notePreparedText(SqlStatement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        int text = DynamicSql.textAt(tokens, 0);
        if (text > 0) {
            String command = sql.row("SELECT " + DynamicSql.expression(statement.sql(), tokens, text), 1)
                    .get(0);
            prepared.put(nameIn(tokens), Truncation.of(Tokens.of(command, session)));
        }
    }

    /**
     * Fails if the last statement's warnings show a changed value. The server keeps only its first warnings, so a full
     * list counts as a change. The exception's SQLSTATE is not that of a refused statement, so that the whole
     * transaction is rolled back.
     */
    private void refuseChangedValues(SQLException refusal) throws SQLException {
        List<List<String>> warnings = new ArrayList<>();
        try (Statement jdbc = sql.plain();
                ResultSet result = jdbc.executeQuery("SHOW WARNINGS")) {
            while (result.next()) {
                warnings.add(List.of(result.getString(2), result.getString(3)));
            }
        }
        for (List<String> warning : warnings) {
            if (VALUE_CHANGED.contains(Integer.valueOf(warning.get(0)))) {
                throw new SQLException(warning.get(1) + ADVICE, "01004", Integer.parseInt(warning.get(0)));
            }
        }
        if (warnings.size()
                >= Long.parseLong(sql.row("SELECT @@max_error_count", 1).get(0))) {
            throw new SQLException(refusal.getMessage() + ADVICE, "01004", refusal.getErrorCode());
        }
    }

    /** Adds a flag to the session's {@code sql_mode}, and returns the previous mode. */
    private String add(String flag) throws SQLException {
        String mode = sql.row("SELECT @@session.sql_mode", 1).get(0);
        sql.update("SET SESSION sql_mode = ?", mode.isEmpty() ? flag : mode + "," + flag);
        return mode;
    }

    /** Makes the connection strict until the script ends. Java code may send statements that Pilgrim does not see. */
    void beforeJava() throws SQLException {
        if (modeOutsideJava == null) {
            modeOutsideJava = add(STRICT);
        }
    }

    /**
     * Runs a statement that Java code sends through its context. An INSERT, REPLACE, CREATE or ALTER that cannot
     * truncate stored values runs in the server's mode.
     */
    long executeForJava(SqlStatement statement, StatementRunner.Sending sending) throws SQLException {
        if (!statement.tokens().isAny(0, "INSERT", "REPLACE", "CREATE", "ALTER")
                || Truncation.of(statement.tokens()) != Truncation.NONE) {
            return sending.send();
        }
        String strict = sql.row("SELECT @@session.sql_mode", 1).get(0);
        Set<String> own = ServerDefaults.flags(strict);
        own.remove(STRICT);
        if (!String.join(",", own).equals(modeOutsideJava)) {
            return sending.send();
        }
        sql.update("SET SESSION sql_mode = ?", modeOutsideJava);
        try {
            return sending.send();
        } finally {
            sql.update("SET SESSION sql_mode = ?", strict);
        }
    }

    void scriptEnded() {
        asIfStrict = new SqlMode(STRICT);
        modeOutsideJava = null;
        hasStrictProcedure = false;
        laxProcedures.clear();
        prepared.clear();
    }
}
