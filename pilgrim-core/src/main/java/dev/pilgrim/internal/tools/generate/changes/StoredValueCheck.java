package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * Refuses entity changes that would change the meaning of stored rows, such as a reordered enum or an entity that reads
 * another table. Comparing schemas does not reveal these.
 */
record StoredValueCheck(DiffContext diff) {
    void guard() {
        for (Fact fact : diff.wanted.all()) {
            if (fact.kind() == FactKind.ENTITY) {
                guardTable(fact);
            } else if (fact.kind() == FactKind.FIELD && diff.isOfSomethingNew(fact)) {
                guardField(fact);
            } else if (fact.kind() == FactKind.FIELD
                    && diff.before.has(FactKind.COLUMN, fact.owner(), fact.column())
                    && !diff.before.hasFormOf(fact)) {
                guardSwap(fact);
            } else if (fact.kind() == FactKind.CLASS && !diff.before.hasFormOf(fact)) {
                guardClass(fact);
            } else if (fact.kind() == FactKind.ORDINALS) {
                guardPositions(fact, earlier(fact));
            } else if (fact.kind() == FactKind.VALUES) {
                guardValues(fact, earlier(fact));
            }
        }
    }

    private String earlier(Fact fact) {
        boolean isNew = diff.schema.column(fact.owner(), fact.column()) == null;
        String former = isNew ? diff.before.detail(FactKind.RENAMED, fact.owner(), fact.column()) : "";
        return isNew && former.isEmpty()
                ? ""
                : diff.before.detail(fact.kind(), fact.owner(), former.isEmpty() ? fact.column() : new SqlName(former));
    }

    private boolean isAccepted(String label) {
        return diff.prompts.answer(Answer.ACCEPT, label) != null;
    }

    private void guardTable(Fact entity) {
        for (Fact old : diff.before.all(FactKind.ENTITY)) {
            // Skips a table that is gone as a whole, since the user was already asked whether it was renamed.
            boolean isAsked = !diff.wanted.hasTable(old.owner()) && diff.isOfSomethingNew(entity);
            if (old.detail().equals(entity.detail())
                    && !diff.before.hasFormOf(entity)
                    && !isAsked
                    && diff.schema.table(old.owner()) != null
                    && !isAccepted(entity.label())) {
                diff.prompts.refuse(
                        "rows-left-behind",
                        entity.label(),
                        "the entity " + entity.detail() + " reads this table now, and its rows are in " + old.owner(),
                        Phrase.of(
                                "Move them in a script of your own. Then add ",
                                Phrase.flag("accept"),
                                "=" + entity.label() + "."));
            }
        }
    }

    /**
     * Refuses an existing entity class that takes the discriminator value of another class. A renamed class may keep
     * its value.
     */
    private void guardClass(Fact now) {
        String[] own = now.detail().split(" ", 2);
        List<Fact> earlier = diff.before.of(now.owner(), FactKind.CLASS);
        for (Fact old : earlier) {
            if (old.detail().endsWith(" " + own[1])
                    && earlier.stream().anyMatch(other -> other.detail().startsWith(own[0] + " "))
                    && !isAccepted(now.label())) {
                diff.prompts.refuse(
                        "changed-meaning",
                        now.label(),
                        "the rows of " + old.detail().split(" ", 2)[0] + " would be read as " + own[0],
                        Phrase.of(
                                "Keep each class's value. If a script of yours changes the rows, add ",
                                Phrase.flag("accept"),
                                "=" + now.label() + "."));
            }
        }
    }

    /** Refuses a field that switches to an existing column, which another field has filled. */
    private void guardSwap(Fact field) {
        for (Fact old : diff.before.all(FactKind.FIELD)) {
            if (old.detail().equals(field.detail()) && !diff.wanted.hasFormOf(old) && !isAccepted(field.label())) {
                diff.prompts.refuse(
                        "changed-meaning",
                        field.label(),
                        field.detail() + " now reads it, and has stored its values in " + old.label(),
                        Phrase.of(
                                "If this column has the right values, add ",
                                Phrase.flag("accept"),
                                "=" + field.label() + "."));
            }
        }
    }

    /**
     * Refuses a field that moves to a new column without a rename or a fill value, since that column would start empty.
     */
    private void guardField(Fact field) {
        PromptSession prompts = diff.prompts;
        for (Fact old : diff.before.all(FactKind.FIELD)) {
            boolean isBeside = old.owner().equals(field.owner());
            if (old.detail().equals(field.detail())
                    && !diff.wanted.hasFormOf(old)
                    && !diff.isOfSomethingNew(old)
                    && !diff.before.has(FactKind.RENAMED, field.owner(), field.column())
                    && !prompts.has(Answer.FILL, field.label())
                    && !prompts.says(Answer.NO_RENAME, old.label())
                    && !prompts.says(Answer.NO_RENAME, old.owner().key())) {
                prompts.refuse(
                        "rows-left-behind",
                        old.label(),
                        "it has the values of " + field.detail() + ", which now reads " + field.label(),
                        isBeside
                                ? Phrase.of(
                                        "To convert them, add ",
                                        Phrase.flag("fill"),
                                        "=" + field.label() + "=SQL, with SQL that reads " + old.column()
                                                + ". To start empty, add ",
                                        Phrase.flag("no-rename"),
                                        "=" + old.label() + ".")
                                : Phrase.of(
                                        "Pilgrim cannot move values between tables. Add ",
                                        Phrase.flag("no-rename"),
                                        "=" + old.label() + ", and then copy them in a script of your own."));
            }
        }
    }

    static List<String> constantsOf(String detail) {
        return detail.isEmpty() ? List.of() : List.of(detail.split(", ", -1));
    }

    private void guardPositions(Fact fact, String earlier) {
        List<String> old = constantsOf(earlier);
        List<String> now = constantsOf(fact.detail());
        for (int i = 0; i < old.size() && !isAccepted(fact.label()); i++) {
            String label = fact.label() + "." + old.get(i).toLowerCase(Locale.ROOT);
            if (i >= now.size()) {
                noteRemoved(fact, old.get(i));
            } else if (!old.get(i).equals(now.get(i))) {
                boolean mayBeRenamed = !now.contains(old.get(i)) && !old.contains(now.get(i));
                if (mayBeRenamed
                        && (now.get(i).equalsIgnoreCase(diff.prompts.answer(Answer.RENAME, label))
                                || Objects.equals(
                                        diff.prompts.confirms("Was " + old.get(i) + " of " + fact.label()
                                                + " renamed to " + now.get(i) + "?"),
                                        true))) {
                    continue;
                }
                diff.prompts.refuse(
                        "reordered-enum",
                        fact.label(),
                        "it stores positions, so its rows with " + old.get(i) + " would become " + now.get(i),
                        Phrase.of(
                                mayBeRenamed
                                        ? Phrase.of(
                                                "If that is only a new name, add ",
                                                Phrase.flag("rename"),
                                                "=" + label + "=" + now.get(i) + ". ")
                                        : "",
                                "Keep the order " + earlier
                                        + ", and add new constants at the end. If no row has it yet, as after a merge, or if a script of yours renumbers the rows, add ",
                                Phrase.flag("accept"),
                                "=" + fact.label() + "."));
                return;
            }
        }
    }

    private void guardValues(Fact fact, String earlier) {
        List<String> old = AllowedValues.literalsIn(earlier);
        List<String> now = AllowedValues.literalsIn(fact.detail());
        List<String> gone = old.stream().filter(value -> !now.contains(value)).toList();
        List<String> added = now.stream().filter(value -> !old.contains(value)).toList();
        if (gone.isEmpty() || isAccepted(fact.label())) {
            return;
        }
        String change = "it loses " + String.join(", ", gone) + " and gains " + String.join(", ", added);
        if (!added.isEmpty()
                && !diff.prompts.says(Answer.NO_RENAME, fact.label())
                && !Objects.equals(
                        diff.prompts.confirms(fact.label() + ": " + change + ". Is that a rename?"), false)) {
            diff.prompts.refuse(
                    "maybe-renamed",
                    fact.label(),
                    change + ", and two releases cannot share a renamed value",
                    Phrase.of(
                            "Keep the old constant beside the new one until a script of yours has changed the rows. If no row has it, add ",
                            Phrase.flag("no-rename"),
                            "=" + fact.label() + "."));
        }
        gone.forEach(value -> noteRemoved(fact, value));
    }

    private void noteRemoved(Fact fact, String value) {
        diff.prompts.note(
                "removed-value",
                fact.label(),
                "the column still allows " + value + ", and the entity cannot read a row that has it",
                "Change those rows in a script of your own.");
    }
}
