package dev.pilgrim.internal.dialect.mysql.schema;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes the statements that alter a MySQL or MariaDB schema. DDL commits at once there, so splitting a change into
 * more scripts would not release locks sooner.
 */
public final class MysqlAlterWriter extends AlterWriter {
    private static final String[] COPYING = {"change-type", "change-enum", "blocking-rebuild", "copying-alter"};
    private static final String LATER_TRIGGERS =
            "SELECT l.trigger_name FROM information_schema.triggers t JOIN information_schema.triggers l USING (trigger_schema, event_object_table, event_manipulation, action_timing)"
                    + " WHERE trigger_schema = DATABASE() AND t.trigger_name = ? AND l.action_order > t.action_order ORDER BY l.action_order";

    private static final String INDEX_COLUMNS =
            "SELECT column_name FROM information_schema.statistics WHERE table_schema = DATABASE() AND LOWER(table_name) = ? AND index_name = ? AND non_unique = 1 ORDER BY seq_in_index";

    private final Session session;
    private final Set<String> dropped = new HashSet<>();
    // The column definitions after the steps so far, by table and column.
    private final Map<String, Map<String, ColumnText>> columns = new HashMap<>();

    public MysqlAlterWriter(Session session) {
        this.session = session;
    }

    @Override
    public boolean hasSchemas() {
        return false;
    }

    @Override
    public boolean namesPrimaryKeys() {
        return false;
    }

    @Override
    public boolean hasShortText() {
        return true;
    }

    @Override
    public boolean foreignKeysHoldTypes() {
        return true;
    }

    private Map<String, ColumnText> columnsOf(String table) {
        return columns.computeIfAbsent(table, unused -> {
            Map<String, ColumnText> found = new LinkedHashMap<>();
            Tokens tokens = Tokens.of(
                    ask(() -> session.sql().row("SHOW CREATE TABLE " + table, 2))
                            .get(1),
                    session);
            int list = tokens.nextOf(0, tokens.size(), "(");
            String options = tokens.joined(tokens.after(list), tokens.size());
            tokens.itemsOf(list).stream()
                    .filter(item -> tokens.is(item.from(), Token.QUOTED_NAME))
                    .forEach(item -> found.put(
                            keyOf(tokens.text(item.from())),
                            ColumnText.of(tokens, item.from() + 1, item.to(), options)));
            return found;
        });
    }

    private interface Query {
        List<String> run() throws SQLException;
    }

    private static List<String> ask(Query query) {
        try {
            return query.run();
        } catch (SQLException e) {
            throw new PilgrimException(
                    "Cannot read the scratch database: " + e.getMessage(), "Check this user's grants.", e);
        }
    }

    private String keyOf(String column) {
        return TokenRange.of(Tokens.of(column, session)).name();
    }

    private ColumnText textOf(String table, String column) {
        return requireNonNull(columnsOf(table).get(keyOf(column)));
    }

    private void modify(AlterPhase phase, String table, String column, UnaryOperator<ColumnText> change) {
        ColumnText before = textOf(table, column);
        columnsOf(table).put(keyOf(column), change.apply(before));
        String head = alter(table, "MODIFY COLUMN " + column + " ");
        add(new AlterStep(phase, head + textOf(table, column).sql(), head + before.sql())
                .breaking(Stream.concat(Stream.of(COPYING), Stream.of("set-not-null"))
                        .toArray(String[]::new)));
    }

    @Override
    public String asDefault(String value, String type) {
        Matcher precision =
                Pattern.compile("(?i)(?:datetime|timestamp) ?(\\(\\d\\))?").matcher(type);
        if (value.matches("(?i)(current_timestamp|now|localtimestamp)(\\(\\d?\\))?") && precision.matches()) {
            return "CURRENT_TIMESTAMP" + Objects.requireNonNullElse(precision.group(1), "");
        }
        boolean isLiteral = value.matches("(?is)[a-z]?'.*'|[-+]?[\\d.]+|true|false");
        return value.startsWith("(") || (isLiteral && !type.matches("(?i)\\w*(text|blob)|json"))
                ? value
                : "(" + value + ")";
    }

    @Override
    public String withCollation(String type, String table, ColumnModel former) {
        return SqlText.of(
                type, textOf(table, session.names().quote(former.name())).collation());
    }

    @Override
    public void addColumn(String table, String column, String definition) {
        Tokens tokens = Tokens.of(definition, session);
        columnsOf(table).put(keyOf(column), ColumnText.of(tokens, 0, tokens.size(), ""));
        super.addColumn(table, column, definition);
    }

    @Override
    public void changeType(String table, String name, ColumnModel column, String type) {
        modify(AlterPhase.COLUMNS, table, name, text -> text.withType(type));
    }

    @Override
    public void changeDefault(String table, String column, String from, String to) {
        // Uses MODIFY COLUMN, since DROP DEFAULT leaves a nullable column with no default, not even NULL.
        modify(AlterPhase.COLUMNS, table, column, text -> text.withDefault(from, to));
    }

    @Override
    public void makeOptional(String table, String column) {
        modify(AlterPhase.COLUMNS, table, column, text -> text.required(false));
    }

    @Override
    public String optionsOf(AlterPhase phase) {
        return phase == AlterPhase.FILL ? "" : "lock-timeout:5s";
    }

    @Override
    public void require(String table, String column, String check, boolean hasTrigger) {
        modify(AlterPhase.REQUIRE, table, column, text -> text.required(true));
    }

    @Override
    protected String sparing(String table) {
        StringBuilder assignments = new StringBuilder();
        columnsOf(table).forEach((name, text) -> {
            if (text.rest().toUpperCase(Locale.ROOT).contains("ON UPDATE ")) {
                String column = session.names().quote(name);
                assignments.append(", ").append(column).append(" = ").append(column);
            }
        });
        return assignments.toString();
    }

    @Override
    public List<String> create(SyncTrigger trigger) {
        String column = "NEW." + trigger.column();
        if (trigger.isForRename()) {
            String copy = "SET %1$s = IF(%%s, NEW.%2$s, %1$s), NEW.%2$s = %1$s".formatted(column, trigger.former());
            String isUnchanged = isUnchanged(trigger.column());
            return List.of(
                    on("insert", trigger, copy.replace("%s", column + " IS NULL")),
                    on("update", trigger, copy.replace("%s", isUnchanged)));
        }
        String row = trigger.others().stream()
                .map(other -> "NEW." + other + " AS " + other)
                .collect(Collectors.joining(", "));
        String value = row.isEmpty()
                ? trigger.fill()
                : "(SELECT " + trigger.fill() + " FROM (SELECT " + row + ") AS " + trigger.table() + ")";
        String body = "SET " + column + " = IF(" + column + " IS NULL, " + value + ", " + column + ")";
        String kept =
                trigger.followed().stream().map(MysqlAlterWriter::isUnchanged).collect(Collectors.joining(" AND "));
        return List.of(
                on("insert", trigger, body),
                on(
                        "update",
                        trigger,
                        kept.isEmpty()
                                ? body
                                : "SET " + column + " = IF(" + kept + ", " + column + ", " + value + ")"));
    }

    /**
     * Returns a condition that compares the old and new value as bytes. A collation may treat different texts as equal.
     */
    private static String isUnchanged(String column) {
        return "CAST(NEW." + column + " AS BINARY) <=> CAST(OLD." + column + " AS BINARY)";
    }

    private static String on(String event, SyncTrigger trigger, String body) {
        return "CREATE TRIGGER " + trigger.name() + "_" + event + " BEFORE " + event.toUpperCase(Locale.ROOT) + " ON "
                + trigger.table() + " FOR EACH ROW\n  " + body;
    }

    @Override
    public List<String> drop(SyncTrigger trigger) {
        return List.of("DROP TRIGGER " + trigger.name() + "_insert", "DROP TRIGGER " + trigger.name() + "_update");
    }

    /**
     * Creates the triggers again in their original position, with PRECEDES. Triggers otherwise fire in the order of
     * their creation.
     */
    @Override
    public List<String> restore(SyncTrigger trigger) {
        List<String> commands = new ArrayList<>();
        for (String command : create(trigger)) {
            String name = command.split(" ", 4)[2];
            dropped.add(name);
            List<String> later = ask(() -> session.sql().column(LATER_TRIGGERS, name));
            commands.add(later.stream()
                    .filter(other -> !dropped.contains(other))
                    .findFirst()
                    .map(next -> command.replaceFirst(
                            "\n",
                            Matcher.quoteReplacement(
                                    " PRECEDES " + session.names().quote(next) + "\n")))
                    .orElse(command));
        }
        return commands;
    }

    /**
     * Advances a sequence, which only MariaDB has. SETVAL never moves a sequence back. It accepts no query, so the call
     * is dynamic SQL.
     */
    @Override
    public List<String> advance(String sequence, String above) {
        return List.of(
                "SET @next_id = " + above,
                "EXECUTE IMMEDIATE CONCAT('DO SETVAL(" + sequence.replace("'", "''") + ", ', @next_id, ')')");
    }

    @Override
    protected String commandToDropIndex(String table, String name) {
        return "DROP INDEX " + name + " ON " + table;
    }

    @Override
    protected String commandToDrop(String table, String name, String definition) {
        return definition.startsWith("PRIMARY")
                ? alter(table, "DROP PRIMARY KEY")
                : definition.startsWith("FOREIGN")
                        ? alter(table, "DROP FOREIGN KEY " + name)
                        : definition.startsWith("UNIQUE")
                                ? commandToDropIndex(table, name)
                                : super.commandToDrop(table, name, definition);
    }

    @Override
    public void unlink(String table, String name, String definition) {
        ColumnText column = definition.startsWith("CHECK") ? columnsOf(table).get(keyOf(name)) : null;
        String index = definition.replaceFirst("(?s)FOREIGN KEY \\(([^,)]+).*", "$1");
        List<String> indexed = name.matches(".*_ibfk_\\d+`?")
                ? ask(() -> session.sql().column(INDEX_COLUMNS, keyOf(table), keyOf(index)))
                : List.of();
        if (column != null && !column.check().isEmpty()) {
            // MariaDB names a column's check after the column, and cannot drop the check by that name.
            modify(AlterPhase.UNLINK, table, name, ColumnText::withoutCheck);
        } else if (!indexed.isEmpty()) {
            // The undo first recreates the index that the server made for the key. Adding the key with a name would
            // otherwise replace that index.
            List<String> parts = indexed.stream().map(session.names()::quote).toList();
            add(new AlterStep(
                    AlterPhase.UNLINK,
                    List.of(commandToDrop(table, name, definition)),
                    List.of(
                            commandToDropIndex(table, index),
                            createIndex("INDEX", index, table, parts),
                            addConstraint(table, name, definition))));
        } else {
            super.unlink(table, definition.startsWith("PRIMARY") ? "" : name, definition);
        }
    }

    @Override
    public void addForeignKey(String table, String name, String definition, boolean isEmpty, boolean waits) {
        if (isEmpty) {
            add(new AlterStep(
                            AlterPhase.CONSTRAINTS,
                            List.of(
                                    "SET foreign_key_checks = 0",
                                    addConstraint(table, name, definition),
                                    "SET foreign_key_checks = 1"),
                            List.of(commandToDrop(table, name, definition)))
                    .saying("No row has a value to check, and the check would copy the table."));
        } else {
            super.addForeignKey(table, name, definition, false, waits);
        }
    }
}
