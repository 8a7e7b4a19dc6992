package dev.pilgrim.internal.dialect.mysql.schema;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The commands that recreate a database's objects in another database, taken from SHOW CREATE. Each object comes with
 * the settings under which it was created, and without its definer.
 */
public final class MysqlDefinitions {
    private static final String TABLE_MODE = "NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES";
    private static final List<String> AT_START = List.of(
            "SET NAMES utf8mb4", "SET sql_mode = '" + TABLE_MODE + "', time_zone = '+00:00', foreign_key_checks = 0");
    private static final List<String> VARIABLES = List.of("sql_mode", "collation_connection", "time_zone");
    private static final String DATABASE_COLLATION = "database collation";
    // These errors mean that the server looked for a stored function, so no built-in function has that name.
    private static final Set<Integer> NO_SUCH_FUNCTION = Set.of(1044, 1305, 1370, 1630);

    private final Sql sql;
    private final Function<String, Lexer> lexerOfMode;
    private final String database;
    private final @Nullable String copy;
    private final List<String> tables = new ArrayList<>(AT_START);
    private final List<String> code = new ArrayList<>();
    private final Map<String, String> settings = new HashMap<>();

    /**
     * Reads the connection's database.
     *
     * @param leftOut the names of the tables to skip
     * @param copy the target database, which then also gets the AUTO_INCREMENT counters; or null if the commands
     *     must work in any database
     */
    public MysqlDefinitions(Sql sql, Function<String, Lexer> lexerOfMode, Set<String> leftOut, @Nullable String copy)
            throws SQLException {
        this.sql = sql;
        this.lexerOfMode = lexerOfMode;
        this.copy = copy;
        List<String> found = sql.row(
                "SELECT DATABASE(), @@collation_database, @@session.sql_mode, @@session.time_zone, @@character_set_results, @@sql_quote_show_create + 0",
                6);
        database = found.get(0);
        sql.execute(
                "SET sql_mode = '', time_zone = '+00:00', sql_quote_show_create = 1, character_set_results = utf8mb4");
        try {
            addTables(leftOut);
            addRoutines();
            addViews();
            addTriggersAndEvents();
            if (settings.containsKey(DATABASE_COLLATION)) {
                useDatabaseCollation(found.get(1));
            }
            code.addAll(code.isEmpty() ? List.of() : AT_START);
        } finally {
            sql.update(
                    "SET sql_mode = ?, time_zone = ?, character_set_results = ?, sql_quote_show_create = "
                            + found.get(5),
                    found.get(2),
                    found.get(3),
                    found.get(4).isEmpty() ? null : found.get(4));
        }
    }

    /** Returns the commands that create the sequences and tables. */
    public List<String> tables() {
        return tables;
    }

    /**
     * Returns the commands that create the routines, views, triggers and events. Run them after loading any rows, so
     * that no trigger fires.
     */
    public List<String> code() {
        return code;
    }

    private List<String> names(String types) throws SQLException {
        return sorted(sql.column(
                "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type IN ("
                        + types + ")"));
    }

    private static List<String> sorted(List<String> names) {
        return names.stream().sorted().toList();
    }

    private void addTables(Set<String> leftOut) throws SQLException {
        for (String name : names("'SEQUENCE'")) {
            tables.add(show("SEQUENCE", name, "Create Table").editor().toString());
        }
        for (String name : names("'BASE TABLE', 'SYSTEM VERSIONED'")) {
            if (leftOut.contains(name)) {
                continue;
            }
            // Turns off character set conversion, which would corrupt an emoji in an expression.
            sql.execute("SET character_set_results = NULL");
            TokenEditor table = show("TABLE", name, "Create Table").editor();
            sql.execute("SET character_set_results = utf8mb4");
            new PrintedColumns(sql, quoted(name), table).correct();
            Tokens tokens = table.tokens();
            int counter = tokens.nextOf(tokens.after(tokens.indexOf("(")), tokens.size(), "AUTO_INCREMENT");
            if (copy == null && counter < tokens.size()) {
                table.remove(counter, counter + 3);
            }
            tables.add(portable(table));
        }
    }

    /** Adds the routines, with packages before package bodies. */
    private void addRoutines() throws SQLException {
        for (String kind : List.of("FUNCTION", "PROCEDURE", "PACKAGE", "PACKAGE BODY")) {
            for (String name : sorted(sql.column(
                    "SELECT routine_name FROM information_schema.routines WHERE routine_schema = DATABASE() AND routine_type = ?",
                    kind))) {
                add(show(kind, name, "Create " + kind));
            }
        }
    }

    private void addViews() throws SQLException {
        Map<String, Shown> views = new LinkedHashMap<>();
        for (String name : names("'VIEW'")) {
            views.put(name, show("VIEW", name, "Create View"));
        }
        for (String name : List.copyOf(views.keySet())) {
            addView(name, views);
        }
    }

    /** Adds a view after the views that it reads. */
    private void addView(String name, Map<String, Shown> left) throws SQLException {
        Shown view = left.remove(name);
        if (view != null) {
            for (String read : new TreeSet<>(new TableNames(view.editor().tokens()).all())) {
                addView(read, left);
            }
            add(view);
        }
    }

    private void addTriggersAndEvents() throws SQLException {
        // Adds the triggers in the order in which they fire.
        for (String name : sql.column(
                "SELECT trigger_name FROM information_schema.triggers WHERE trigger_schema = DATABASE()"
                        + " ORDER BY CAST(event_object_table AS BINARY), action_timing, event_manipulation, action_order")) {
            add(show("TRIGGER", name, "SQL Original Statement"));
        }
        for (String name : sorted(
                sql.column("SELECT event_name FROM information_schema.events WHERE event_schema = DATABASE()"))) {
            add(show("EVENT", name, "Create Event"));
        }
    }

    /** An object's text, and the settings that the server shows with it. */
    private record Shown(TokenEditor editor, Map<String, String> columns) {}

    private Shown show(String kind, String name, String textColumn) throws SQLException {
        try (Statement statement = sql.plain();
                ResultSet result = statement.executeQuery("SHOW CREATE " + kind + " " + quoted(name))) {
            byte[] text = result.next() ? result.getBytes(textColumn) : null;
            if (text == null || text.length == 0) {
                throw new SQLException("This user may not read the definition of the " + kind.toLowerCase(Locale.ROOT)
                        + " " + name + ". Its definer may.");
            }
            Map<String, String> columns = new HashMap<>(Map.of("sql_mode", ""));
            for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                String label = result.getMetaData().getColumnLabel(i).toLowerCase(Locale.ROOT);
                if (VARIABLES.contains(label) || label.equals(DATABASE_COLLATION)) {
                    columns.put(label, result.getString(i));
                }
            }
            String mode = requireNonNull(columns.get("sql_mode"));
            Splitter.Lexers lexers = () -> lexerOfMode.apply(mode);
            TokenEditor editor = new TokenEditor(PrintedBytes.decode(text, mode, lexers), lexers);
            if (mode.contains("NO_BACKSLASH_ESCAPES")) {
                unescapeComment(kind, name, editor);
            }
            return new Shown(editor, columns);
        }
    }

    /**
     * Rewrites the COMMENT of a routine or event without backslash escapes. The server prints those escapes even under
     * NO_BACKSLASH_ESCAPES.
     */
    private void unescapeComment(String kind, String name, TokenEditor editor) throws SQLException {
        String comment = sql.value(
                "SELECT routine_comment FROM information_schema.routines WHERE routine_schema = DATABASE() AND routine_type = ? AND routine_name = ?"
                        + " UNION ALL SELECT event_comment FROM information_schema.events WHERE event_schema = DATABASE() AND ? = 'EVENT' AND event_name = ?",
                kind,
                name,
                kind,
                name);
        int at = editor.tokens().nextOf(0, editor.tokens().size(), "COMMENT") + 1;
        if (!comment.isEmpty() && editor.tokens().is(at, Token.STRING)) {
            editor.replace(at, at + 1, Quoting.doubled(comment, '\'', '\''));
        }
    }

    private void add(Shown object) throws SQLException {
        String collation = object.columns().get(DATABASE_COLLATION);
        if (collation != null) {
            useDatabaseCollation(collation);
        }
        for (String variable : VARIABLES) {
            String value = object.columns().get(variable);
            // Skips a collation that is not UTF-8, since MariaDB's driver would close the connection.
            boolean leavesUtf8 = value != null && variable.startsWith("collation") && !value.startsWith("utf8");
            if (value != null && !leavesUtf8 && !value.equals(settings.put(variable, value))) {
                code.add("SET " + variable + " = " + Quoting.doubled(value, '\'', '\''));
            }
        }
        Tokens tokens = object.editor().tokens();
        int definer = tokens.indexOf("DEFINER", "=");
        if (definer > 0) {
            object.editor().remove(definer, definer + (tokens.is(definer + 3, "@") ? 5 : 3));
        }
        code.add(portable(object.editor()));
    }

    /**
     * Sets the database's collation for the commands that follow. A stored program's parameters and variables get the
     * character set that the database has when the program is created.
     */
    private void useDatabaseCollation(String collation) {
        if (!collation.equals(settings.put(DATABASE_COLLATION, collation))) {
            code.add("ALTER DATABASE COLLATE " + quoted(collation));
        }
    }

    private String portable(TokenEditor editor) throws SQLException {
        Tokens tokens = editor.tokens();
        OwnDatabaseName own = new OwnDatabaseName(database, tokens);
        for (int at : own.qualifiers()) {
            if (copy != null) {
                editor.replace(at, at + 1, quoted(copy));
            } else if (!own.isNeeded(at) && !hidesBuiltIn(tokens, at)) {
                // Quotes the name, since a reserved word may be unquoted only after a dot.
                editor.replace(
                        at, at + 3, tokens.is(at + 2, Token.WORD) ? quoted(tokens.text(at + 2)) : tokens.text(at + 2));
            }
        }
        return editor.toString();
    }

    /**
     * Returns whether this is a call of a stored function with the name of a built-in function. Such a call needs its
     * database qualifier.
     */
    private boolean hidesBuiltIn(Tokens tokens, int at) throws SQLException {
        if (!tokens.is(at + 3, "(") || new TableNames(tokens).startsAt(at)) {
            return false;
        }
        sql.execute("USE information_schema");
        try {
            sql.execute("SELECT " + quoted(tokens.name(at + 2)) + "() FROM DUAL WHERE FALSE");
            return true;
        } catch (SQLException e) {
            return !NO_SUCH_FUNCTION.contains(e.getErrorCode());
        } finally {
            sql.execute("USE " + quoted(database));
        }
    }

    private static String quoted(String name) {
        return Quoting.doubled(name, '`', '`');
    }
}
