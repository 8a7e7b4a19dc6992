package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A column. It keeps its identity when it is renamed. */
public final class KnownColumn {
    private final KnownTable table;
    private final int section;
    private final String firstName;
    private final UndoLog.Tracked<ColumnDefinition> definition;
    private final UndoLog.Tracked<int[]> position;
    private final List<KnownConstraint> constraints = new ArrayList<>();
    private final List<KnownColumn> sameTyped = new ArrayList<>();

    KnownColumn(KnownTable table, ColumnDefinition definition, int[] position, int section, UndoLog log) {
        this.table = table;
        this.section = section;
        this.firstName = definition.name();
        this.definition = log.trackNewest(definition);
        this.position = log.trackNewest(position);
    }

    public KnownTable table() {
        return table;
    }

    public String firstName() {
        return firstName;
    }

    /** Its type is unknown if no script has given one. The name in it is that of the statement that has defined it. */
    public ColumnDefinition definition() {
        return definition.get();
    }

    void redefine(ColumnDefinition other) {
        definition.set(other);
    }

    /** Whether the server has listed it, so that it may hold values from before the scripts. */
    public boolean isInCatalog() {
        return section == 0 && table.origin().isInCatalog();
    }

    /** The number of the section that has added it, or 0. */
    int section() {
        return section;
    }

    /** A key by which the columns of a table sort. */
    UndoLog.Tracked<int[]> position() {
        return position;
    }

    /** The columns of new tables that have taken their type from it. */
    public List<KnownColumn> sameTyped() {
        return sameTyped;
    }

    void add(KnownConstraint constraint) {
        constraints.add(constraint);
    }

    /** The constraints and indexes that name it. */
    public Stream<KnownConstraint> constraints() {
        return constraints.stream().filter(KnownConstraint::exists);
    }

    public boolean startsAnIndex() {
        return constraints()
                .anyMatch(constraint -> constraint.definition().isIndexed()
                        && constraint.columns().indexOf(this) == 0);
    }

    /** Whether a check, or the expression or the condition of an index, names it. */
    public boolean isInExpression() {
        return constraints().anyMatch(constraint -> constraint.inExpressions().contains(this));
    }
}
