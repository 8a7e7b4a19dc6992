package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides for each fact that the schema does not fulfil whether to generate a change, accept the difference or ask the
 * user.
 */
final class DifferenceResolver {
    private final DiffContext diff;
    private final PromptSession prompts;

    DifferenceResolver(DiffContext diff) {
        this.diff = diff;
        this.prompts = diff.prompts;
    }

    /** Returns the facts that need a change, each with what is wrong in the schema. */
    Map<Fact, String> due() {
        Map<Fact, String> due = new LinkedHashMap<>();
        List<Fact> accepted = diff.before.all(FactKind.ACCEPTED);
        accepted.forEach(diff.before::remove);
        Set<String> wasAccepted = accepted.stream().map(Fact::id).collect(Collectors.toSet());
        for (Fact fact :
                Stream.concat(diff.wanted.all().stream(), unmapped().stream()).toList()) {
            boolean isNew = fact.kind() != FactKind.OTHER && diff.isOfSomethingNew(fact);
            SchemaMatcher.Misfit misfit = isNew
                    ? new SchemaMatcher.Misfit(
                            "the schema has no such " + fact.kind().word(), true)
                    : new SchemaMatcher(diff).of(fact);
            if (misfit == null) {
                continue;
            }
            boolean isAccepted = wasAccepted.contains(fact.acceptance().id());
            // A renamed column keeps the differences that were accepted under its former name.
            if (isNew && isAccepted) {
                diff.before.add(fact.acceptance());
            }
            if (isNew ? (!isAccepted || fact.kind() == FactKind.COLUMN) : isDue(fact, misfit, isAccepted)) {
                due.put(fact, misfit.reason());
            }
        }
        return due;
    }

    private boolean isDue(Fact fact, SchemaMatcher.Misfit misfit, boolean wasAccepted) {
        String label = fact.label();
        boolean isUnchanged = fact.kind() == FactKind.UNMAPPED || diff.before.hasExactly(fact);
        if (fact.kind() != FactKind.UNMAPPED && prompts.says(Answer.FIX, label)) {
            return true;
        } else if (prompts.says(Answer.ACCEPT, label) || (wasAccepted && isUnchanged)) {
            diff.before.add(fact.acceptance());
            return false;
        } else if (diff.isFirstUse) {
            diff.before.add(fact.acceptance());
            prompts.note(
                    misfit.breaks() ? "schema-too-narrow" : "schema-differs",
                    label,
                    misfit.reason(),
                    fact.kind() == FactKind.UNMAPPED
                            ? "It is left so."
                            : Phrase.of(
                                    "The schema is left so. To change it, generate with ",
                                    Phrase.flag("fix"),
                                    "=NAME."));
            return false;
        } else if (!isUnchanged || misfit.breaks()) {
            return true;
        }
        // Asks the user. Either a script has removed this on purpose, or the script that added it is gone.
        Boolean isWanted = prompts.confirms(
                label + ": " + misfit.reason() + ", though the entity has not changed. Add that again?");
        if (isWanted == null) {
            prompts.refuse(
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
            diff.before.add(fact.acceptance());
        }
        return isWanted != null && isWanted;
    }

    private List<Fact> unmapped() {
        List<Fact> found = new ArrayList<>();
        for (Fact fact : diff.wanted.all(FactKind.TABLE)) {
            TableModel table = diff.schema.table(fact.owner());
            for (ColumnModel column : table == null ? List.<ColumnModel>of() : table.columns()) {
                SqlName name = new SqlName(diff.schema.spelt(column.name()));
                if (column.isRequired()
                        && (column.defaultValue() + column.identity() + column.generation()).isEmpty()
                        && !diff.wanted.has(FactKind.COLUMN, fact.owner(), name)
                        && !diff.before.has(FactKind.HELD, fact.owner(), name)) {
                    found.add(Fact.of(FactKind.UNMAPPED, fact.owner(), name, ""));
                }
            }
        }
        return found;
    }
}
