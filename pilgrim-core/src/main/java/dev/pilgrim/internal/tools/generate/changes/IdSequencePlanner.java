package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Adjusts sequences and counter tables, so that new ids collide neither with existing ids nor with those that the
 * previous release is about to take.
 */
record IdSequencePlanner(DiffContext diff) {
    void plan(Collection<Fact> due) {
        Set<SqlName> altered = new HashSet<>();
        for (Fact fact : due) {
            SequenceModel actual = fact.kind() == FactKind.SEQUENCE ? diff.schema.sequence(fact.owner()) : null;
            if (actual != null) {
                changeIncrement(fact, actual);
                altered.add(fact.owner());
            }
        }
        for (Fact fact : diff.wanted.all(FactKind.NUMBERED)) {
            SqlName source = sourceOf(fact);
            Fact earlier = diff.before.formOf(fact);
            boolean isCounter = diff.wanted.hasTable(source);
            // A sequence or counter that is in the schema but not in the snapshot comes from the user's own script.
            boolean isKnown =
                    diff.before.hasFormOf(Fact.of(isCounter ? FactKind.TABLE : FactKind.SEQUENCE, source, ""));
            boolean hasChanged = diff.before.has(FactKind.COLUMN, fact.owner(), fact.column())
                    && (earlier == null
                            || (isCounter
                                    ? !earlier.detail().equals(fact.detail())
                                    : !sourceOf(earlier).equals(source)));
            if (isCounter && hasChanged && earlier != null && sourceOf(earlier).equals(source)) {
                if (!diff.prompts.says(Answer.ACCEPT, fact.label())) {
                    diff.prompts.cannotExpress(
                            fact,
                            "two releases that count by different increments in " + source + " would take the same ids",
                            "Give the entity a sequence of another name.");
                }
            } else if (diff.schema.column(fact.owner(), fact.column()) != null
                    && (diff.isOfSomethingNew(Fact.of(FactKind.SEQUENCE, source, ""))
                            || altered.contains(source)
                            || (isKnown && hasChanged))) {
                advance(fact, source);
            }
        }
    }

    private static SqlName sourceOf(Fact numbered) {
        return new SqlName(numbered.detail().substring(0, numbered.detail().lastIndexOf(' ')));
    }

    private void changeIncrement(Fact fact, SequenceModel actual) {
        String step = new SchemaMatcher(diff).incrementOf(fact);
        if (new BigInteger(step).compareTo(new BigInteger(actual.increment())) < 0) {
            diff.prompts.cannotExpress(
                    fact,
                    "with a smaller increment, the previous release would take ids that are in use",
                    "Give the entity a sequence of another name.");
        }
        String head = "ALTER SEQUENCE " + fact.owner().sql() + " INCREMENT BY ";
        diff.sql.add(new AlterStep(AlterPhase.TYPES, head + step, head + actual.increment()));
        if (!actual.increment().equals("1")) {
            diff.prompts.note(
                    "stops-previous-release",
                    fact.label(),
                    "the previous release goes on running, but Hibernate does not start it again with another increment",
                    "To keep that way back, give the entity a sequence of another name.");
        }
    }

    private void advance(Fact fact, SqlName source) {
        String above = "(SELECT COALESCE(MAX(" + fact.column().sql() + "), 0) + " + AlterWriter.ID_GAP + " FROM "
                + fact.owner().sql() + ")";
        List<SqlName> counter = diff.wanted.columnsOf(source);
        List<String> commands = diff.sql.advance(source.sql(), above);
        if (counter.size() > 1) {
            if (!diff.prompts.says(Answer.ACCEPT, fact.label())) {
                diff.prompts.refuse(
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
        diff.sql.add(new AlterStep(AlterPhase.EARLY_CONSTRAINTS, commands, List.of())
                .saying("The gap is for the ids that the previous release still takes."));
        if (requireNonNull(diff.schema.column(fact.owner(), fact.column()))
                .identity()
                .equals("auto_increment")) {
            diff.prompts.note(
                    "stops-previous-release",
                    fact.label(),
                    "AUTO_INCREMENT follows the highest id, so the two releases may take the same one",
                    "Stop the previous release first.");
        }
    }
}
