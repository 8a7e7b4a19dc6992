package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A column known to the analysis. The same instance represents the column after a rename. */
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

    /**
     * Returns the definition. The type is unknown if no script has given a type. The name is the name in the defining
     * statement, which a rename does not update.
     */
    public ColumnDefinition definition() {
        return definition.get();
    }

    void redefine(ColumnDefinition other) {
        definition.set(other);
    }

    /** Whether the server's catalog lists the column, so that the column may hold values from before the scripts. */
    public boolean isInCatalog() {
        return section == 0 && table.origin().isInCatalog();
    }

    /** Returns the number of the section that added the column, or 0. */
    int section() {
        return section;
    }

    /** Returns the sort key that orders the columns of a table. */
    UndoLog.Tracked<int[]> position() {
        return position;
    }

    /** Returns the columns of new tables that copied their type from this column. */
    public List<KnownColumn> sameTyped() {
        return sameTyped;
    }

    void add(KnownConstraint constraint) {
        constraints.add(constraint);
    }

    /** Returns the constraints and indexes that name this column. */
    public Stream<KnownConstraint> constraints() {
        return constraints.stream().filter(KnownConstraint::exists);
    }

    public boolean startsAnIndex() {
        return constraints()
                .anyMatch(constraint -> constraint.definition().isIndexed()
                        && constraint.columns().indexOf(this) == 0);
    }

    /** Whether a check constraint, or the expression or condition of an index, names this column. */
    public boolean isInExpression() {
        return constraints().anyMatch(constraint -> constraint.inExpressions().contains(this));
    }
}
