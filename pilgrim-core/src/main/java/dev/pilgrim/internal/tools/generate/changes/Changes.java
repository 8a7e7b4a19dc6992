package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import java.util.Map;
import java.util.Set;

/** The main round: all but drops, and renames in place. */
public final class Changes {
    private Changes() {}

    /** Adds the steps to the situation, and returns the facts that they give, each with what is wrong so far. */
    public static Map<Fact, String> plan(Situation situation) {
        Map<Fact, Renames.Former> formers = new Renames(situation).beside();
        // The questions that follow depend on the answers.
        if (situation.dialogue.isRefused()) {
            return Map.of();
        }
        new StoredValues(situation).guard();
        Parts parts = new Parts(situation);
        Removals removals = new Removals(situation, parts);
        removals.plan();
        Map<Fact, String> due = new Differences(situation).due();
        due.forEach((fact, reason) -> refuseIfBeyondReach(situation, fact, reason));
        KeyChanges keys = new KeyChanges(situation, parts, due.keySet());
        Set<String> filled = new ColumnChanges(situation, parts, due.keySet()).plan(formers);
        removals.loosenHeldColumns();
        new NewObjects(situation, keys).plan(due.keySet());
        keys.plan(formers, filled);
        HandMadeParts.plan(situation, formers);
        new Numbering(situation).plan(due.keySet());
        return due;
    }

    private static void refuseIfBeyondReach(Situation situation, Fact fact, String reason) {
        boolean isOfOldColumn =
                (fact.kind() == Kind.IDENTITY || fact.kind() == Kind.GENERATED) && !situation.isOfSomethingNew(fact);
        if (fact.kind() == Kind.OTHER
                || fact.kind() == Kind.UNMAPPED
                || isOfOldColumn
                || situation.schema.isView(fact.owner())) {
            situation.dialogue.refuse(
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
