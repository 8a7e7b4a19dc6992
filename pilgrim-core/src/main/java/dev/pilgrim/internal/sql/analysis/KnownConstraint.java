package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A constraint or an index known to the analysis. It holds column objects instead of names, so renaming a column needs
 * no update here.
 */
public final class KnownConstraint extends KnownObject {
    private final KnownTable table;
    private final Constraint definition;
    private final List<KnownColumn> columns;
    private final Set<KnownColumn> inExpressions = new HashSet<>();
    private final Set<KnownColumn> required = new HashSet<>();
    private final UndoLog.Tracked<State> state;

    enum State {
        ABSENT,
        NOT_VALID,
        VALID
    }

    KnownConstraint(KnownTable table, Constraint definition, Origin origin, UndoLog log) {
        super(ObjectKind.INDEX, origin, List.of(), log);
        this.table = table;
        this.definition = definition;
        columns = definition.parts().stream()
                .map(part -> table.column(part.column()))
                .toList();
        Stream.concat(definition.parts().stream().map(Constraint.Part::expression), Stream.of(definition.condition()))
                .filter(Objects::nonNull)
                .forEach(expression -> expression.columns().stream()
                        .filter(table::mayHave)
                        .forEach(name -> inExpressions.add(table.column(name))));
        Expression condition = definition.condition();
        if (definition.kind() == Constraint.Kind.CHECK && condition != null) {
            condition.requiredColumns().forEach(name -> required.add(table.column(name)));
        } else if (definition.kind() == Constraint.Kind.NOT_NULL) {
            required.addAll(columns);
        }
        state = log.trackNewest(State.ABSENT);
        state.set(definition.isValidated() ? State.VALID : State.NOT_VALID);
        Stream.concat(columns.stream(), inExpressions.stream()).distinct().forEach(column -> column.add(this));
    }

    public KnownTable table() {
        return table;
    }

    public Constraint definition() {
        return definition;
    }

    /** Returns the key columns, in order. */
    public List<KnownColumn> columns() {
        return columns;
    }

    Set<KnownColumn> inExpressions() {
        return inExpressions;
    }

    /** Returns the columns that this constraint requires to be non-NULL. */
    public Set<KnownColumn> required() {
        return required;
    }

    public boolean exists() {
        return state.get() != State.ABSENT;
    }

    public boolean isValid() {
        return state.get() == State.VALID;
    }

    void set(State other) {
        state.set(other);
    }

    public boolean is(Constraint.Kind kind) {
        return definition.kind() == kind;
    }
}
