package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.Alterations;
import dev.pilgrim.internal.dialect.common.alter.Phase;
import dev.pilgrim.internal.dialect.common.alter.Step;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.Sequence;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps new ids away from those that rows have, and from those that the previous release is about to take. */
record Numbering(Situation situation) {
    void plan(Collection<Fact> due) {
        Set<Name> altered = new HashSet<>();
        for (Fact fact : due) {
            Sequence actual = fact.kind() == Kind.SEQUENCE ? situation.schema.sequence(fact.owner()) : null;
            if (actual != null) {
                changeIncrement(fact, actual);
                altered.add(fact.owner());
            }
        }
        for (Fact fact : situation.wanted.all(Kind.NUMBERED)) {
            Name source = sourceOf(fact);
            Fact earlier = situation.before.formOf(fact);
            boolean isCounter = situation.wanted.hasTable(source);
            // One that the snapshot lacks and the schema has comes from the user's own script.
            boolean isKnown = situation.before.hasFormOf(Fact.of(isCounter ? Kind.TABLE : Kind.SEQUENCE, source, ""));
            boolean hasChanged = situation.before.has(Kind.COLUMN, fact.owner(), fact.column())
                    && (earlier == null
                            || (isCounter
                                    ? !earlier.detail().equals(fact.detail())
                                    : !sourceOf(earlier).equals(source)));
            if (isCounter && hasChanged && earlier != null && sourceOf(earlier).equals(source)) {
                if (!situation.dialogue.says(Answer.ACCEPT, fact.label())) {
                    situation.dialogue.cannotExpress(
                            fact,
                            "two releases that count by different increments in " + source + " would take the same ids",
                            "Give the entity a sequence of another name.");
                }
            } else if (situation.schema.column(fact.owner(), fact.column()) != null
                    && (situation.isOfSomethingNew(Fact.of(Kind.SEQUENCE, source, ""))
                            || altered.contains(source)
                            || (isKnown && hasChanged))) {
                advance(fact, source);
            }
        }
    }

    private static Name sourceOf(Fact numbered) {
        return new Name(numbered.detail().substring(0, numbered.detail().lastIndexOf(' ')));
    }

    private void changeIncrement(Fact fact, Sequence actual) {
        String step = new Fit(situation).incrementOf(fact);
        if (new BigInteger(step).compareTo(new BigInteger(actual.increment())) < 0) {
            situation.dialogue.cannotExpress(
                    fact,
                    "with a smaller increment, the previous release would take ids that are in use",
                    "Give the entity a sequence of another name.");
        }
        String head = "ALTER SEQUENCE " + fact.owner().sql() + " INCREMENT BY ";
        situation.sql.add(new Step(Phase.TYPES, head + step, head + actual.increment()));
        if (!actual.increment().equals("1")) {
            situation.dialogue.note(
                    "stops-previous-release",
                    fact.label(),
                    "the previous release goes on running, but Hibernate does not start it again with another increment",
                    "To keep that way back, give the entity a sequence of another name.");
        }
    }

    private void advance(Fact fact, Name source) {
        String above = "(SELECT COALESCE(MAX(" + fact.column().sql() + "), 0) + " + Alterations.ID_GAP + " FROM "
                + fact.owner().sql() + ")";
        List<Name> counter = situation.wanted.columnsOf(source);
        List<String> commands = situation.sql.advance(source.sql(), above);
        if (counter.size() > 1) {
            if (!situation.dialogue.says(Answer.ACCEPT, fact.label())) {
                situation.dialogue.refuse(
                        "cannot-express",
                        fact.label(),
                        "its ids now come from a row of " + source + ", which has to start above those in use",
                        Phrase.of(
                                "Set that row in a script of your own, and add ",
                                Phrase.flag("accept"),
                                "=" + fact.label() + "."));
            }
            return;
        } else if (counter.size() == 1) {
            commands = List.of("UPDATE %1$s SET %2$s = GREATEST(%2$s, %3$s)"
                    .formatted(source.sql(), counter.get(0).sql(), above));
        }
        situation.sql.add(new Step(Phase.EARLY_CONSTRAINTS, commands, List.of())
                .saying("The gap is for the ids that the previous release still takes."));
        if (requireNonNull(situation.schema.column(fact.owner(), fact.column()))
                .identity()
                .equals("auto_increment")) {
            situation.dialogue.note(
                    "stops-previous-release",
                    fact.label(),
                    "AUTO_INCREMENT follows the highest id, so the two releases may take the same one",
                    "Stop the previous release first.");
        }
    }
}
