package dev.pilgrim.internal.sql.analysis;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tracks the possible string values of session variables, and of the local variables of running code. */
final class Variables {
    private final SchemaTracker schema;
    private final Map<String, UndoLog.Tracked<List<String>>> ofConnection = new HashMap<>();
    private Map<String, UndoLog.Tracked<List<String>>> local = new HashMap<>();

    Variables(SchemaTracker schema) {
        this.schema = schema;
    }

    void clear() {
        ofConnection.clear();
        local.clear();
    }

    List<String> textsOf(Expression expression) {
        List<String> schemas = schema.newNames(ObjectKind.TABLE, Name.of("", "")).stream()
                .map(name -> name.schema().isEmpty() ? Name.UNKNOWN : name.schema())
                .toList();
        return new TextEvaluator(schema.syntax(), this::get, schemas).texts(expression.tokens());
    }

    /**
     * Returns the possible values of a variable. A variable that is only declared stores an empty list, so that it adds
     * no possibility to the values from a later branch.
     */
    private List<String> get(String name) {
        UndoLog.Tracked<List<String>> variable = scopeOf(name).get(name);
        return variable == null || variable.get().isEmpty() ? TextEvaluator.UNKNOWN : variable.get();
    }

    private Map<String, UndoLog.Tracked<List<String>>> scopeOf(String name) {
        return name.startsWith("@") && !schema.syntax().is(SqlSyntax.Family.SQL_SERVER) ? ofConnection : local;
    }

    private void set(String name, List<String> texts) {
        scopeOf(name)
                .computeIfAbsent(name, absent -> schema.log().track(List.of(), TextEvaluator::either))
                .set(texts);
    }

    void assign(Assign assign) {
        Expression value = assign.value();
        set(
                assign.variable(),
                value == null
                        ? TextEvaluator.UNKNOWN
                        : value.tokens().isEmpty() || value.isNull() ? List.of() : textsOf(value));
    }

    void inScope(Map<String, List<String>> parameters, Runnable code) {
        Map<String, UndoLog.Tracked<List<String>>> outer = local;
        local = new HashMap<>();
        try {
            parameters.forEach(this::set);
            code.run();
        } finally {
            local = outer;
        }
    }

    /** Returns the possible values of each parameter, keyed by name and by number ({@code $1}). */
    Map<String, List<String>> argumentsOf(Call call, Definition.Routine routine) {
        Map<String, List<String>> values = new HashMap<>();
        List<Definition.Parameter> parameters = routine.parameters();
        for (int i = 0; i < parameters.size(); i++) {
            Expression argument = call.argumentFor(i, parameters.get(i).name());
            argument = argument == null ? parameters.get(i).defaultValue() : argument;
            values.put(parameters.get(i).name(), argument == null ? TextEvaluator.UNKNOWN : textsOf(argument));
            values.put(
                    "$" + (i + 1), requireNonNull(values.get(parameters.get(i).name())));
        }
        return values;
    }

    void forgetOutputs(Call call, Definition.Routine routine) {
        for (int i = 0;
                i < Math.min(routine.parameters().size(), call.arguments().size());
                i++) {
            if (routine.parameters().get(i).isOutput()) {
                set(call.arguments().get(i).variableAtStart(), TextEvaluator.UNKNOWN);
            }
        }
    }
}
