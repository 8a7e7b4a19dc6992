package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import java.util.Map;
import java.util.Set;

/** Plans the main round of a generation: everything except held-back drops and in-place renames. */
public final class ChangePlanner {
    private ChangePlanner() {}

    /**
     * Adds the planned steps to {@code diff}. Returns the facts that the steps fulfil, each with what the schema lacks
     * so far.
     */
    public static Map<Fact, String> plan(DiffContext diff) {
        Map<Fact, RenameDetector.Former> formers = new RenameDetector(diff).beside();
        // Stops while a question is open, since the later questions depend on its answer.
        if (diff.prompts.isRefused()) {
            return Map.of();
        }
        new StoredValueCheck(diff).guard();
        ConstraintDropper parts = new ConstraintDropper(diff);
        RemovalPlanner removals = new RemovalPlanner(diff, parts);
        removals.plan();
        Map<Fact, String> due = new DifferenceResolver(diff).due();
        due.forEach((fact, reason) -> refuseIfBeyondReach(diff, fact, reason));
        KeyPlanner keys = new KeyPlanner(diff, parts, due.keySet());
        Set<String> filled = new ColumnPlanner(diff, parts, due.keySet()).plan(formers);
        removals.loosenHeldColumns();
        new CreationPlanner(diff, keys).plan(due.keySet());
        keys.plan(formers, filled);
        ConstraintCopier.plan(diff, formers);
        new IdSequencePlanner(diff).plan(due.keySet());
        return due;
    }

    private static void refuseIfBeyondReach(DiffContext diff, Fact fact, String reason) {
        boolean isOfOldColumn =
                (fact.kind() == FactKind.IDENTITY || fact.kind() == FactKind.GENERATED) && !diff.isOfSomethingNew(fact);
        if (fact.kind() == FactKind.OTHER
                || fact.kind() == FactKind.UNMAPPED
                || isOfOldColumn
                || diff.schema.isView(fact.owner())) {
            diff.prompts.refuse(
                    "cannot-express",
                    fact.label(),
                    reason,
                    Phrase.of(
                            "Write that script yourself, and generate again. To leave the schema as it is, add ",
                            Phrase.flag("accept"),
                            "=" + fact.label() + "."));
        }
    }
}
