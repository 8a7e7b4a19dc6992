package dev.pilgrim.internal.schema;

import java.util.function.Predicate;

/**
 * What could not be read or told apart, and so cannot be compared.
 *
 * @param explains whether a difference may be due to it
 */
public record ComparisonGap(String reason, String advice, Predicate<Difference> explains) {
    /** Objects of this kind may be there unseen. */
    public static ComparisonGap ofKind(String kind, String reason, String advice) {
        return new ComparisonGap(
                reason, advice, difference -> difference.object().startsWith(kind + " ") && difference.found() == null);
    }

    public static ComparisonGap ofDefinition(String label, String advice) {
        return new ComparisonGap(
                "the definition of " + label + " was not compared, since this user may not read it",
                advice,
                difference ->
                        difference.object().equals(label) && difference.kind().equals("changed"));
    }

    /** A definition may have these words at its end without a change. */
    public static ComparisonGap ofEnding(String words, String reason, String advice) {
        return new ComparisonGap(
                reason, advice, difference -> (difference.expected() + words).equals(difference.found()));
    }

    /** One that spares no object the comparison. */
    public static ComparisonGap of(String reason, String advice) {
        return new ComparisonGap(reason, advice, difference -> false);
    }
}
