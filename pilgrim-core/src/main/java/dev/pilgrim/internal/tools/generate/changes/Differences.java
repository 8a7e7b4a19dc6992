package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.Column;
import dev.pilgrim.internal.schema.Table;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides what becomes of each fact that the schema does not give: it is generated, accepted or asked about. */
final class Differences {
    private final Situation situation;
    private final Dialogue dialogue;

    Differences(Situation situation) {
        this.situation = situation;
        this.dialogue = situation.dialogue;
    }

    /** The facts to generate, each with what is wrong. */
    Map<Fact, String> due() {
        Map<Fact, String> due = new LinkedHashMap<>();
        List<Fact> accepted = situation.before.all(Kind.ACCEPTED);
        accepted.forEach(situation.before::remove);
        Set<String> wasAccepted = accepted.stream().map(Fact::id).collect(Collectors.toSet());
        for (Fact fact : Stream.concat(situation.wanted.all().stream(), unmapped().stream())
                .toList()) {
            boolean isNew = fact.kind() != Kind.OTHER && situation.isOfSomethingNew(fact);
            Fit.Misfit misfit = isNew
                    ? new Fit.Misfit("the schema has no such " + fact.kind().word(), true)
                    : new Fit(situation).of(fact);
            if (misfit == null) {
                continue;
            }
            boolean isAccepted = wasAccepted.contains(fact.acceptance().id());
            // A renamed column takes over what was accepted of its former self.
            if (isNew && isAccepted) {
                situation.before.add(fact.acceptance());
            }
            if (isNew ? (!isAccepted || fact.kind() == Kind.COLUMN) : isDue(fact, misfit, isAccepted)) {
                due.put(fact, misfit.reason());
            }
        }
        return due;
    }

    private boolean isDue(Fact fact, Fit.Misfit misfit, boolean wasAccepted) {
        String label = fact.label();
        boolean isUnchanged = fact.kind() == Kind.UNMAPPED || situation.before.hasExactly(fact);
        if (fact.kind() != Kind.UNMAPPED && dialogue.says(Answer.FIX, label)) {
            return true;
        } else if (dialogue.says(Answer.ACCEPT, label) || (wasAccepted && isUnchanged)) {
            situation.before.add(fact.acceptance());
            return false;
        } else if (situation.isFirstUse) {
            situation.before.add(fact.acceptance());
            dialogue.note(
                    misfit.breaks() ? "schema-too-narrow" : "schema-differs",
                    label,
                    misfit.reason(),
                    fact.kind() == Kind.UNMAPPED
                            ? "It is left so."
                            : Phrase.of(
                                    "The schema is left so. To change it, generate with ",
                                    Phrase.flag("fix"),
                                    "=NAME."));
            return false;
        } else if (!isUnchanged || misfit.breaks()) {
            return true;
        }
        // Either a script has taken it away on purpose, or the one that gave it is gone.
        Boolean isWanted = dialogue.confirms(
                label + ": " + misfit.reason() + ", though the entity has not changed. Add that again?");
        if (isWanted == null) {
            dialogue.refuse(
                    "schema-differs",
                    label,
                    misfit.reason() + ", though the entity has not changed",
                    Phrase.of(
                            "To add that again, generate with ",
                            Phrase.flag("fix"),
                            "=" + label + ". If a script has removed it on purpose, with ",
                            Phrase.flag("accept"),
                            "=" + label + "."));
        } else if (!isWanted) {
            situation.before.add(fact.acceptance());
        }
        return isWanted != null && isWanted;
    }

    private List<Fact> unmapped() {
        List<Fact> found = new ArrayList<>();
        for (Fact fact : situation.wanted.all(Kind.TABLE)) {
            Table table = situation.schema.table(fact.owner());
            for (Column column : table == null ? List.<Column>of() : table.columns()) {
                Name name = new Name(situation.schema.spelt(column.name()));
                if (column.isRequired()
                        && (column.defaultValue() + column.identity() + column.generation()).isEmpty()
                        && !situation.wanted.has(Kind.COLUMN, fact.owner(), name)
                        && !situation.before.has(Kind.HELD, fact.owner(), name)) {
                    found.add(Fact.of(Kind.UNMAPPED, fact.owner(), name, ""));
                }
            }
        }
        return found;
    }
}
