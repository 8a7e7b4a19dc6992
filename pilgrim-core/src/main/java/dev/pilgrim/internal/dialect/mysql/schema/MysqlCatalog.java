package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.schema.ComparisonGap;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads one database through the SHOW CREATE commands, as the dump programs do. */
public final class MysqlCatalog {
    static final Set<Integer> DENIED = Set.of(1044, 1142, 1143, 1227, 1370);
    // The JDBC drivers add these flags to sql_mode, and the command-line clients do not.
    private static final Set<String> DRIVERS_MODES = Set.of("IGNORE_SPACE", "STRICT_TRANS_TABLES");
    private static final Pattern HINT = Pattern.compile("(?s)/\\*\\+.*?\\*/");
    private static final String NOT_STRICT = " (not strict)";
    private static final Pattern COMMENT = Pattern.compile("(?m)^    COMMENT '(?:[^'\\\\]++|\\\\.|'')*+'$");

    private final Session session;
    private final Sql sql;
    private final String database;
    private final Function<String, Lexer> lexerOfMode;
    private final UnaryOperator<String> asScripted;
    private final List<SchemaObject> others = new ArrayList<>();
    private final List<ComparisonGap> gaps = new ArrayList<>();

    /**
     * Creates a reader for the session's database.
     *
     * @param asScripted removes from a stored body what a replay has added to it
     */
    public MysqlCatalog(Session session, Function<String, Lexer> lexerOfMode, UnaryOperator<String> asScripted) {
        this.session = session;
        this.sql = session.sql();
        this.database = session.location().schema();
        this.lexerOfMode = lexerOfMode;
        this.asScripted = asScripted;
    }

    /** Reads the schema. Unless {@code whole} is true, the model has only the views, routines and triggers. */
    public SchemaModel read(boolean whole, boolean withGrants) throws SQLException {
        List<String> before =
                sql.row("SELECT @@session.sql_mode, @@session.time_zone, @@session.sql_quote_show_create + 0", 3);
        sql.execute("SET SESSION sql_mode = '', time_zone = '+00:00', sql_quote_show_create = 1");
        try {
            addViews();
            addRoutines();
            addTriggers();
            if (whole) {
                addEvents();
                addGapOfStrictness();
                MysqlRights rights = new MysqlRights(session);
                gaps.addAll(rights.gaps(withGrants));
                others.addAll(withGrants ? rights.grants() : List.of());
            }
            return new SchemaModel(
                    whole ? tables() : List.of(), whole ? sequences() : List.of(), List.of(), others, gaps, true);
        } finally {
            sql.update(
                    "SET SESSION sql_mode = ?, time_zone = ?, sql_quote_show_create = "
                            + (before.get(2).equals("0") ? 0 : 1),
                    before.get(0),
                    before.get(1));
        }
    }

    private List<String> names(String condition) throws SQLException {
        return sql
                .column(
                        "SELECT table_name FROM information_schema.tables WHERE table_schema = ? AND table_type "
                                + condition,
                        database)
                .stream()
                .sorted()
                .toList();
    }

    /** Returns the first columns of SHOW CREATE, or an empty list if this user may not see the object. */
    private List<String> show(String kind, String name, int columns) throws SQLException {
        try (Statement statement = sql.plain();
                ResultSet result = statement.executeQuery(
                        "SHOW CREATE " + kind + " " + session.names().qualified(name))) {
            List<String> row = new ArrayList<>();
            for (int column = 1; column <= columns && (column > 1 || result.next()); column++) {
                byte[] bytes = result.getBytes(column);
                row.add(bytes == null ? "" : PrintedBytes.decode(bytes, "", () -> lexerOfMode.apply("")));
            }
            return row;
        } catch (SQLException e) {
            if (DENIED.contains(e.getErrorCode())) {
                return List.of();
            }
            throw e;
        }
    }

    /**
     * Tokenizes a printed definition, without character set introducers such as {@code _utf8mb4}. The server prefixes
     * each string in an expression with the character set of the client that sent it.
     */
    private Tokens printed(String text) {
        Tokens tokens = body(text, "");
        StringBuilder plain = new StringBuilder();
        for (int i = 0; i < tokens.size(); i++) {
            boolean isMark = tokens.is(i + 1, Token.STRING) && tokens.text(i).matches("_(utf8.*|latin1|ascii|cp\\d+)");
            plain.append(tokens.gapBefore(i).isEmpty() ? "" : " ").append(isMark ? "" : tokens.text(i));
        }
        return Tokens.of(plain.toString(), () -> lexerOfMode.apply(""));
    }

    private List<TableModel> tables() throws SQLException {
        Map<String, Map<String, String>> collations = new HashMap<>();
        for (List<String> row : sql.rows(
                "SELECT table_name, column_name, collation_name FROM information_schema.columns WHERE table_schema = ?",
                database)) {
            collations.computeIfAbsent(row.get(0), table -> new HashMap<>()).put(row.get(1), row.get(2));
        }
        List<TableModel> tables = new ArrayList<>();
        for (String name : names("IN ('BASE TABLE', 'SYSTEM VERSIONED')")) {
            List<String> shown = show("TABLE", name, 2);
            if (shown.isEmpty()) {
                throw new SQLException("This user may not read the definition of the table " + name);
            }
            tables.add(
                    new TableText(name, printed(shown.get(1)), collations.getOrDefault(name, Map.of()), others).read());
        }
        if (tables.stream()
                .flatMap(table -> table.columns().stream())
                .anyMatch(column -> (column.type() + column.defaultValue()).contains("?"))) {
            gaps.add(ComparisonGap.of(
                    "a default or an enum holds a ?, as which the server also prints any emoji, so a change from one to another would not show",
                    "If it stands for an emoji, compare that column by hand."));
        }
        return tables;
    }

    private List<SequenceModel> sequences() throws SQLException {
        List<SequenceModel> sequences = new ArrayList<>();
        for (String name : names("= 'SEQUENCE'")) {
            List<String> row = sql.row(
                    "SELECT start_value, increment, minimum_value, maximum_value, cache_size, cycle_option FROM "
                            + session.names().qualified(name),
                    6);
            sequences.add(new SequenceModel(
                    ObjectName.of(name),
                    "",
                    row.get(0),
                    row.get(1),
                    row.get(2),
                    row.get(3),
                    row.get(4),
                    row.get(5).matches("1|true"),
                    "",
                    "",
                    ""));
        }
        return sequences;
    }

    private void addViews() throws SQLException {
        for (String name : names("= 'VIEW'")) {
            List<String> shown = show("VIEW", name, 2);
            Tokens tokens = printed(shown.isEmpty() ? "" : shown.get(1));
            add(
                    new SchemaObject(
                            "view",
                            name,
                            ObjectName.of(name),
                            SqlText.of(
                                    tokens.joined(1, tokens.nextOf(0, tokens.size(), "DEFINER")),
                                    tokens.joined(tokens.nextOf(0, tokens.size(), "SQL"), tokens.size()))),
                    "Grant it SHOW VIEW.");
        }
    }

    private void addRoutines() throws SQLException {
        for (List<String> row : sql.rows(
                "SELECT routine_type, routine_name FROM information_schema.routines WHERE routine_schema = ?",
                database)) {
            List<String> shown = show(row.get(0), row.get(1), 3);
            String definition = "";
            if (!shown.isEmpty() && !shown.get(2).isEmpty()) {
                Tokens tokens = body(COMMENT.matcher(shown.get(2)).replaceFirst(""), shown.get(1));
                definition = lines(
                        tokens,
                        tokens.nextOf(0, tokens.size(), "PROCEDURE", "AGGREGATE", "FUNCTION", "PACKAGE"),
                        shown.get(1));
            }
            add(
                    new SchemaObject(
                            "routine", row.get(0).toLowerCase(Locale.ROOT) + " " + row.get(1), null, definition),
                    "Run the check as its definer, or as a user who may read all routines.");
        }
    }

    private void add(SchemaObject object, String adviceIfHidden) {
        others.add(object);
        if (object.definition().isEmpty()) {
            gaps.add(ComparisonGap.ofDefinition(object.label(), adviceIfHidden));
        }
    }

    private void addTriggers() throws SQLException {
        for (List<String> row : sql.rows(
                "SELECT trigger_name, event_object_table, action_timing, event_manipulation, action_order, action_statement, sql_mode"
                        + " FROM information_schema.triggers WHERE trigger_schema = ?",
                database)) {
            others.add(new SchemaObject(
                    "trigger",
                    row.get(0),
                    ObjectName.of(row.get(1)),
                    SqlText.of(
                            row.get(2),
                            row.get(3),
                            "ON",
                            row.get(1),
                            row.get(4).equals("1") ? "" : "in place " + row.get(4),
                            lines(body(row.get(5), row.get(6)), 0, row.get(6)))));
        }
    }

    private void addEvents() throws SQLException {
        for (List<String> row : sql.rows(
                "SELECT event_name, CONCAT_WS(' ', IF(interval_value IS NULL, 'once', 'every'), interval_value, interval_field, IF(ends IS NULL, NULL, 'with an end'),"
                        + " 'on completion', on_completion, status), event_definition, sql_mode, CONCAT_WS(' to ', COALESCE(execute_at, starts), ends)"
                        + " FROM information_schema.events WHERE event_schema = ?",
                database)) {
            others.add(new SchemaObject(
                    "event", row.get(0), null, row.get(1) + "\n" + lines(body(row.get(2), row.get(3)), 0, row.get(3))));
            others.add(new SchemaObject(SchemaObject.EVENT_TIME, row.get(0), null, row.get(4)));
        }
    }

    /**
     * Leaves STRICT_TRANS_TABLES out of the comparison if both the server and a stored program lack it. A replay uses
     * the JDBC driver, which sets the flag, but the tool that created the program may not have set it.
     */
    private void addGapOfStrictness() throws SQLException {
        if (others.stream().anyMatch(object -> object.definition().endsWith(NOT_STRICT))
                && !sql.value("SELECT @@global.sql_mode").contains("STRICT_TRANS_TABLES")) {
            gaps.add(ComparisonGap.ofEnding(
                    NOT_STRICT,
                    "STRICT_TRANS_TABLES in the sql_mode of routines, triggers and events was not compared, since only some clients set it on this server",
                    "Add it to the server's sql_mode."));
        }
    }

    /** Tokenizes a body, without the qualifiers that name this database. */
    private Tokens body(String text, String mode) {
        Splitter.Lexers lexers = () -> lexerOfMode.apply(mode);
        TokenEditor editor = new TokenEditor(asScripted.apply(text), lexers);
        new OwnDatabaseName(database, editor.tokens()).qualifiers().forEach(at -> editor.replace(at, at + 2, ""));
        return Tokens.of(editor.toString(), lexers);
    }

    /**
     * Formats a body for comparison: without comments, but with optimizer hints and the {@code sql_mode}. The
     * command-line client strips comments from a body, and the driver does not.
     */
    private static String lines(Tokens tokens, int from, String mode) {
        StringBuilder text = new StringBuilder();
        for (int i = from; i < tokens.size(); i++) {
            HINT.matcher(tokens.gapBefore(i))
                    .results()
                    .forEach(hint -> text.append(hint.group()).append(' '));
            text.append(tokens.text(i)).append(tokens.is(i, ";") ? '\n' : ' ');
        }
        return text.toString().replaceFirst("[\\s;]+$", "") + "\n-- sql_mode "
                + Stream.of(mode.split(","))
                        .filter(flag -> !DRIVERS_MODES.contains(flag))
                        .collect(Collectors.joining(","))
                + (mode.contains("STRICT_TRANS_TABLES") ? "" : NOT_STRICT);
    }
}
