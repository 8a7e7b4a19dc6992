package dev.pilgrim.internal.dialect.common.alter;

import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.IndexModel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Writes the steps for each change to a table that has rows. The defaults are standard SQL. All names are passed as SQL
 * text, quoted where needed.
 */
public abstract class AlterWriter {
    /**
     * How far a new sequence starts above the ids in use. The gap leaves room for the ids that the running release
     * still generates.
     */
    public static final int ID_GAP = 1_000_000;

    private final List<AlterStep> steps = new ArrayList<>();

    public final void add(AlterStep step) {
        steps.add(step);
    }

    /** Returns the steps added since the last call, sorted by phase. */
    public final List<AlterStep> take() {
        List<AlterStep> taken =
                steps.stream().sorted(Comparator.comparing(AlterStep::phase)).toList();
        steps.clear();
        return taken;
    }

    /** Returns the word that names the script for this phase. Phases with the same word share a script. */
    public String scriptOf(AlterPhase phase) {
        return phase == AlterPhase.DROP ? "Drop" : phase == AlterPhase.RENAME ? "Rename" : "";
    }

    /** Returns the options that follow the section markers in the script for this phase. */
    public String optionsOf(AlterPhase phase) {
        return "";
    }

    /** Whether a table's name may be qualified by a schema of the same database. */
    public boolean hasSchemas() {
        return true;
    }

    public boolean namesPrimaryKeys() {
        return true;
    }

    /** Whether {@code text} and {@code blob} are limited to 64 KiB. */
    public boolean hasShortText() {
        return false;
    }

    /** Whether an index cannot be dropped while a foreign key uses it. */
    public boolean foreignKeysHoldIndexes() {
        return true;
    }

    /** Whether a foreign key forbids a change to the type of its columns. */
    public boolean foreignKeysHoldTypes() {
        return false;
    }

    /** Whether SQL can create triggers and writable views on this database. */
    public boolean hasTriggers() {
        return true;
    }

    /** Returns the statements that create the trigger, or an empty list if the database cannot have it. */
    public abstract List<String> create(SyncTrigger trigger);

    public abstract List<String> drop(SyncTrigger trigger);

    /** Returns the statements that undo {@link #drop}. */
    public List<String> restore(SyncTrigger trigger) {
        return create(trigger);
    }

    /**
     * Returns the statements that make the sequence continue above a number, unless it is already higher.
     *
     * @param above a query that returns the number
     */
    public abstract List<String> advance(String sequence, String above);

    protected static String alter(String table, String action) {
        return "ALTER TABLE " + table + " " + action;
    }

    protected static String alterColumn(String table, String column, String action) {
        return alter(table, "ALTER COLUMN " + column + " " + action);
    }

    public static String list(List<String> items) {
        return "(" + String.join(", ", items) + ")";
    }

    /** Returns a value in the form that the default of a column of this type needs. */
    public String asDefault(String value, String type) {
        return value;
    }

    /** Returns the type, with any collation, for a column that takes over the values of {@code former}. */
    public String withCollation(String type, String table, ColumnModel former) {
        return type;
    }

    public void addColumn(String table, String column, String definition) {
        add(new AlterStep(
                        AlterPhase.COLUMNS,
                        alter(table, "ADD COLUMN " + column + " " + definition),
                        alter(table, "DROP COLUMN " + column))
                .breaking(
                        "add-generated-column",
                        "expression-default",
                        "blocking-rebuild",
                        "copying-alter",
                        "add-domain-column"));
    }

    public void changeType(String table, String name, ColumnModel column, String type) {
        add(new AlterStep(
                        AlterPhase.COLUMNS,
                        alterColumn(table, name, "SET DATA TYPE " + withCollation(type, table, column)),
                        alterColumn(table, name, "SET DATA TYPE " + withCollation(column.type(), table, column)))
                .breaking("change-type"));
    }

    /** Changes a column's default. An empty string means no default. */
    public void changeDefault(String table, String column, String from, String to) {
        add(new AlterStep(
                AlterPhase.COLUMNS, commandForDefault(table, column, to), commandForDefault(table, column, from)));
    }

    public final String commandForDefault(String table, String column, String value) {
        return alterColumn(table, column, value.isEmpty() ? "DROP DEFAULT" : "SET DEFAULT " + value);
    }

    public void makeOptional(String table, String column) {
        add(new AlterStep(
                AlterPhase.COLUMNS,
                alterColumn(table, column, "DROP NOT NULL"),
                alterColumn(table, column, "SET NOT NULL")));
    }

    /**
     * Sets NOT NULL, after the column has been filled.
     *
     * @param check an unused name for a constraint
     * @param hasTrigger whether a trigger keeps writes from leaving NULL, even before the column is filled
     */
    public void require(String table, String column, String check, boolean hasTrigger) {
        add(new AlterStep(
                AlterPhase.REQUIRE,
                alterColumn(table, column, "SET NOT NULL"),
                alterColumn(table, column, "DROP NOT NULL")));
    }

    public void fill(String table, String column, String value) {
        add(new AlterStep(
                AlterPhase.FILL,
                List.of("UPDATE " + table + " SET " + column + " = " + value + sparing(table) + " WHERE " + column
                        + " IS NULL"),
                List.of()));
    }

    /** Returns extra assignments that keep an UPDATE from changing other columns automatically. */
    protected String sparing(String table) {
        return "";
    }

    public void addEnumValue(String type, String literal) {
        add(new AlterStep(
                AlterPhase.ENUM_VALUES, List.of("ALTER TYPE " + type + " ADD VALUE IF NOT EXISTS " + literal), null));
    }

    public static String createIndex(String how, String name, String table, List<String> parts) {
        return "CREATE " + how + " " + name + " ON " + table + " " + list(parts);
    }

    protected String commandToDropIndex(String table, String name) {
        return "DROP INDEX " + SyncTrigger.schemaOf(table) + name;
    }

    public final void addIndex(String table, String name, List<String> parts) {
        addIndex(table, new IndexModel(name, false, "", parts, "", ""));
    }

    /** Adds an index. The index's name is already SQL text. */
    public void addIndex(String table, IndexModel index) {
        add(new AlterStep(
                        AlterPhase.INDEXES,
                        createIndex(index.isUnique() ? "UNIQUE INDEX" : "INDEX", index.name(), table, index.parts()),
                        commandToDropIndex(table, index.name()))
                .breaking("create-index", "copying-alter"));
    }

    public void dropIndex(String table, String name, IndexModel index) {
        add(new AlterStep(
                AlterPhase.OLD_INDEXES,
                commandToDropIndex(table, name),
                createIndex(index.isUnique() ? "UNIQUE INDEX" : "INDEX", name, table, index.parts())));
    }

    protected static String addConstraint(String table, String name, String definition) {
        return alter(table, "ADD " + (name.isEmpty() ? "" : "CONSTRAINT " + name + " ") + definition);
    }

    /** Returns the command that drops a constraint. {@code definition} starts with the constraint's first keyword. */
    protected String commandToDrop(String table, String name, String definition) {
        return alter(table, "DROP CONSTRAINT " + name);
    }

    private AlterStep adding(AlterPhase phase, String table, String name, String definition) {
        return new AlterStep(phase, addConstraint(table, name, definition), commandToDrop(table, name, definition));
    }

    public final void addToNewTable(String table, String name, String definition) {
        add(adding(AlterPhase.TABLES, table, name, definition));
    }

    public void addUnique(String table, String name, List<String> columns) {
        add(adding(AlterPhase.INDEXES, table, name, "UNIQUE " + list(columns))
                .breaking("create-index", "copying-alter"));
    }

    public void addPrimaryKey(String table, String name, List<String> columns) {
        add(adding(AlterPhase.PRIMARY_KEYS, table, namesPrimaryKeys() ? name : "", "PRIMARY KEY " + list(columns))
                .breaking("copying-alter", "blocking-rebuild"));
    }

    public void addCheck(String table, String name, String expression) {
        add(adding(AlterPhase.CONSTRAINTS, table, name, "CHECK (" + expression + ")")
                .breaking("add-check"));
    }

    /**
     * Adds a foreign key.
     *
     * @param isEmpty whether the key's columns are new, and hold no values
     * @param waits whether the referenced key is built in this migration
     */
    public void addForeignKey(String table, String name, String definition, boolean isEmpty, boolean waits) {
        add(adding(AlterPhase.CONSTRAINTS, table, name, definition).breaking("add-foreign-key"));
    }

    /** Drops a check, a foreign key or a primary key. The name is "" if the database generated it. */
    public void unlink(String table, String name, String definition) {
        add(new AlterStep(
                        AlterPhase.UNLINK,
                        commandToDrop(table, name, definition),
                        addConstraint(table, name, definition))
                .breaking("copying-alter"));
    }

    public void dropUnique(String table, String name, List<String> columns) {
        String definition = "UNIQUE " + list(columns);
        add(new AlterStep(
                AlterPhase.OLD_INDEXES,
                commandToDrop(table, name, definition),
                addConstraint(table, name, definition)));
    }

    /** Renames a table and its columns. {@code columns} maps the current name of every column to its new name. */
    public void renameTable(String from, String to, Map<String, String> columns) {
        List<String> up = new ArrayList<>(List.of(alter(from, "RENAME TO " + SyncTrigger.bare(to))));
        List<String> down = new ArrayList<>(List.of(alter(to, "RENAME TO " + SyncTrigger.bare(from))));
        List<String> shown = new ArrayList<>();
        columns.forEach((former, name) -> {
            shown.add(former.equals(name) ? name : name + " AS " + former);
            if (!former.equals(name)) {
                up.add(alter(to, "RENAME COLUMN " + former + " TO " + name));
                down.add(0, alter(to, "RENAME COLUMN " + name + " TO " + former));
            }
        });
        if (hasTriggers()) {
            up.add("CREATE VIEW " + from + " AS SELECT " + String.join(", ", shown) + " FROM " + to);
            down.add(0, "DROP VIEW " + from);
        }
        add(new AlterStep(AlterPhase.RENAME, up, down)
                .saying(hasTriggers() ? "The previous release reads and writes through the view." : "")
                .breaking("rename"));
    }

    public void renameColumn(String table, String from, String to) {
        add(new AlterStep(
                        AlterPhase.RENAME,
                        alter(table, "RENAME COLUMN " + from + " TO " + to),
                        alter(table, "RENAME COLUMN " + to + " TO " + from))
                .breaking("rename"));
    }
}
