package dev.pilgrim.internal.schema;

import java.util.function.Predicate;

/**
 * A part of a schema that cannot be compared, because it could not be read or is ambiguous.
 *
 * @param explains tests whether a difference may be caused by this gap
 */
public record ComparisonGap(String reason, String advice, Predicate<Difference> explains) {
    /** Returns a gap for a kind of object that may exist although the user cannot see it. */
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

    /** Returns a gap that lets a definition end in these extra words without counting as changed. */
    public static ComparisonGap ofEnding(String words, String reason, String advice) {
        return new ComparisonGap(
                reason, advice, difference -> (difference.expected() + words).equals(difference.found()));
    }

    /** Returns a gap that is only reported, and hides no difference. */
    public static ComparisonGap of(String reason, String advice) {
        return new ComparisonGap(reason, advice, difference -> false);
    }
}
