package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.TableOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table, a view or another object that a query can select from. */
public final class KnownTable extends KnownObject {
    private final UndoLog log;
    private final boolean isComplete;
    private final Namespace<KnownColumn> columns;
    private final Namespace<KnownConstraint> constraintNames;
    private final List<KnownConstraint> constraints = new ArrayList<>();
    private final List<KnownConstraint> referringKeys = new ArrayList<>();
    private final List<KnownObject> triggers = new ArrayList<>();
    private final UndoLog.Tracked<TableOptions> options;
    private final UndoLog.Tracked<List<KnownTable>> parents;
    private final UndoLog.Tracked<List<KnownTable>> sources;
    private final Map<String, KnownColumn> catalogColumns = new HashMap<>();
    private int positions;

    KnownTable(ObjectKind kind, Origin origin, boolean isComplete, UndoLog log) {
        super(kind, origin, List.of(), log);
        this.log = log;
        this.isComplete = isComplete;
        columns = new Namespace<>(log);
        constraintNames = new Namespace<>(log);
        options = log.trackNewest(TableOptions.NONE);
        parents = log.trackAll(List.of());
        sources = log.trackAll(List.of());
    }

    /** Whether all columns of the table are known. */
    public boolean isComplete() {
        return isComplete;
    }

    /** Returns the column that the name most likely means. An unknown column is assumed to exist. */
    public KnownColumn column(String name) {
        List<KnownColumn> known = columns.get(name).objects();
        if (!known.isEmpty()) {
            return known.get(0);
        }
        KnownColumn assumed = newColumn(ColumnDefinition.named(name), 0);
        if (!isComplete) {
            columns.set(name, new Namespace.Meaning<>(List.of(assumed), true));
        }
        return assumed;
    }

    /** All columns that the name may mean. */
    public List<KnownColumn> columnsNamed(String name) {
        return columns.matching(name).stream()
                .flatMap(each -> columns.get(each).objects().stream())
                .distinct()
                .toList();
    }

    public List<KnownColumn> allColumns() {
        return columnsNamed(Name.UNKNOWN);
    }

    public boolean mayHave(String column) {
        return !isComplete || !columns.matching(column).isEmpty();
    }

    /** The names of the known columns, in the table's order. */
    public List<String> columnNames() {
        return columns.matching(Name.UNKNOWN).stream()
                .sorted(Comparator.comparing(name -> column(name).position().get(), Arrays::compare))
                .toList();
    }

    /** Whether all columns are known, each is certain to exist, and each name means exactly one column. */
    public boolean hasCertainColumns() {
        return isComplete
                && columns.matching(Name.UNKNOWN).stream()
                        .allMatch(name -> !name.contains(Name.UNKNOWN)
                                && !columns.get(name).mayBeAbsent()
                                && columns.get(name).objects().size() == 1);
    }

    /** Adds a column from the server's catalog. */
    void preset(String name) {
        KnownColumn column = newColumn(ColumnDefinition.named(name), 0);
        columns.preset(name, column);
        catalogColumns.put(name, column);
    }

    /** Returns the column that the catalog lists under this name, even if a script renamed or dropped it; or null. */
    public @Nullable KnownColumn inCatalog(String name) {
        return catalogColumns.get(name);
    }

    Namespace<KnownColumn> columns() {
        return columns;
    }

    KnownColumn newColumn(ColumnDefinition definition, int section) {
        return new KnownColumn(this, definition, positionAfter(definition.after()), section, log);
    }

    /** Returns a sort key for the position after this column. Null means the last position, and "" the first. */
    int[] positionAfter(@Nullable String column) {
        int[] before = column == null || column.isEmpty()
                ? new int[0]
                : column(column).position().get();
        int[] position = Arrays.copyOf(before, before.length + 1);
        positions++;
        position[before.length] = column == null ? positions : -positions;
        return position;
    }

    public Stream<KnownConstraint> constraints() {
        return constraints.stream().filter(KnownConstraint::exists);
    }

    public @Nullable KnownConstraint constraint(String name) {
        return constraintNames.get(name).objects().stream()
                .filter(KnownConstraint::exists)
                .findFirst()
                .orElse(null);
    }

    void add(String name, KnownConstraint constraint) {
        constraints.add(constraint);
        constraintNames.bind(name, List.of(constraint));
    }

    Namespace<KnownConstraint> constraintNames() {
        return constraintNames;
    }

    /** Returns the foreign keys to this table that scripts have created, including dropped keys. */
    public List<KnownConstraint> referringKeys() {
        return referringKeys;
    }

    /** Returns the table's triggers and rules. A dropped trigger or rule has no definition. */
    List<KnownObject> triggers() {
        return triggers;
    }

    public TableOptions options() {
        return options.get();
    }

    void setOptions(TableOptions other) {
        options.set(other);
    }

    /** Returns the tables that this table is a partition of or inherits from. Their rows include this table's rows. */
    public List<KnownTable> parents() {
        return parents.get();
    }

    void setParents(List<KnownTable> tables) {
        parents.set(tables);
        tables.forEach(parent -> parent.dependents().add(this));
    }

    public List<KnownTable> partitions() {
        return dependents().stream()
                .filter(other ->
                        other instanceof KnownTable table && table.parents().contains(this))
                .map(KnownTable.class::cast)
                .distinct()
                .toList();
    }

    /** For a view, returns the tables that its query referred to when the view was defined. */
    UndoLog.Tracked<List<KnownTable>> sources() {
        return sources;
    }
}
