package dev.pilgrim.liquibase.internal;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import liquibase.precondition.Precondition;
import liquibase.precondition.PreconditionLogic;
import liquibase.precondition.core.DBMSPrecondition;
import liquibase.precondition.core.NotPrecondition;
import liquibase.precondition.core.OrPrecondition;
import org.jspecify.annotations.Nullable;

/** Describes a tree of Liquibase preconditions. */
final class PreconditionDescriber {
    private PreconditionDescriber() {}

    /** Returns whether the result can differ between two databases of the same kind. */
    static boolean lookAtDatabase(@Nullable Precondition precondition) {
        return precondition instanceof PreconditionLogic logic
                ? logic.getNestedPreconditions().stream().anyMatch(PreconditionDescriber::lookAtDatabase)
                : precondition != null && !(precondition instanceof DBMSPrecondition);
    }

    /** Returns the preconditions as text, such as {@code not tableExists(tableName=book)}, or "" if there are none. */
    static String inWords(@Nullable Precondition precondition) {
        if (precondition instanceof PreconditionLogic logic) {
            String prefix = logic instanceof NotPrecondition ? "not " : "";
            return logic.getNestedPreconditions().stream()
                    .map(PreconditionDescriber::nested)
                    .filter(words -> !words.isEmpty())
                    .map(words -> prefix + words)
                    .collect(Collectors.joining(logic instanceof OrPrecondition ? " or " : " and "));
        }
        return precondition == null
                ? ""
                : precondition.getSerializableFields().stream()
                        .sorted()
                        .flatMap(field -> Stream.ofNullable(precondition.getSerializableFieldValue(field))
                                .filter(value -> value instanceof CharSequence || value instanceof Number)
                                .map(value ->
                                        field + "=" + value.toString().strip().replaceAll("\\s+", " ")))
                        .collect(Collectors.joining(", ", precondition.getName() + "(", ")"));
    }

    private static String nested(Precondition precondition) {
        String words = inWords(precondition);
        return precondition instanceof PreconditionLogic logic
                        && logic.getNestedPreconditions().size() > 1
                        && !words.isEmpty()
                ? "(" + words + ")"
                : words;
    }
}
