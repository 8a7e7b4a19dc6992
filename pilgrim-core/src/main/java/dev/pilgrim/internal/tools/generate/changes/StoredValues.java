package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.tools.generate.facts.Allowed;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Guards what the rows mean: no ALTER shows that an enum was reordered, or that an entity reads another table. */
record StoredValues(Situation situation) {
    void guard() {
        for (Fact fact : situation.wanted.all()) {
            if (fact.kind() == Kind.ENTITY) {
                guardTable(fact);
            } else if (fact.kind() == Kind.FIELD && situation.isOfSomethingNew(fact)) {
                guardField(fact);
            } else if (fact.kind() == Kind.FIELD
                    && situation.before.has(Kind.COLUMN, fact.owner(), fact.column())
                    && !situation.before.hasFormOf(fact)) {
                guardSwap(fact);
            } else if (fact.kind() == Kind.CLASS && !situation.before.hasFormOf(fact)) {
                guardClass(fact);
            } else if (fact.kind() == Kind.ORDINALS) {
                guardPositions(fact, earlier(fact));
            } else if (fact.kind() == Kind.VALUES) {
                guardValues(fact, earlier(fact));
            }
        }
    }

    private String earlier(Fact fact) {
        boolean isNew = situation.schema.column(fact.owner(), fact.column()) == null;
        String former = isNew ? situation.before.detail(Kind.RENAMED, fact.owner(), fact.column()) : "";
        return isNew && former.isEmpty()
                ? ""
                : situation.before.detail(
                        fact.kind(), fact.owner(), former.isEmpty() ? fact.column() : new Name(former));
    }

    private boolean isAccepted(String label) {
        return situation.dialogue.answer(Answer.ACCEPT, label) != null;
    }

    private void guardTable(Fact entity) {
        for (Fact old : situation.before.all(Kind.ENTITY)) {
            // A table that is gone as a whole was asked about as a rename.
            boolean isAsked = !situation.wanted.hasTable(old.owner()) && situation.isOfSomethingNew(entity);
            if (old.detail().equals(entity.detail())
                    && !situation.before.hasFormOf(entity)
                    && !isAsked
                    && situation.schema.table(old.owner()) != null
                    && !isAccepted(entity.label())) {
                situation.dialogue.refuse(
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

    /** The entity takes a value that another has stored, and is no mere new name for that one. */
    private void guardClass(Fact now) {
        String[] own = now.detail().split(" ", 2);
        List<Fact> earlier = situation.before.of(now.owner(), Kind.CLASS);
        for (Fact old : earlier) {
            if (old.detail().endsWith(" " + own[1])
                    && earlier.stream().anyMatch(other -> other.detail().startsWith(own[0] + " "))
                    && !isAccepted(now.label())) {
                situation.dialogue.refuse(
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

    /** The field reads a column that another one has filled. */
    private void guardSwap(Fact field) {
        for (Fact old : situation.before.all(Kind.FIELD)) {
            if (old.detail().equals(field.detail()) && !situation.wanted.hasFormOf(old) && !isAccepted(field.label())) {
                situation.dialogue.refuse(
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

    /** The field has a new column, which starts empty unless it is a rename or has a fill. */
    private void guardField(Fact field) {
        Dialogue dialogue = situation.dialogue;
        for (Fact old : situation.before.all(Kind.FIELD)) {
            boolean isBeside = old.owner().equals(field.owner());
            if (old.detail().equals(field.detail())
                    && !situation.wanted.hasFormOf(old)
                    && !situation.isOfSomethingNew(old)
                    && !situation.before.has(Kind.RENAMED, field.owner(), field.column())
                    && !dialogue.has(Answer.FILL, field.label())
                    && !dialogue.says(Answer.NO_RENAME, old.label())
                    && !dialogue.says(Answer.NO_RENAME, old.owner().key())) {
                dialogue.refuse(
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
                        && (now.get(i).equalsIgnoreCase(situation.dialogue.answer(Answer.RENAME, label))
                                || Objects.equals(
                                        situation.dialogue.confirms("Was " + old.get(i) + " of " + fact.label()
                                                + " renamed to " + now.get(i) + "?"),
                                        true))) {
                    continue;
                }
                situation.dialogue.refuse(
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
        List<String> old = Allowed.literalsIn(earlier);
        List<String> now = Allowed.literalsIn(fact.detail());
        List<String> gone = old.stream().filter(value -> !now.contains(value)).toList();
        List<String> added = now.stream().filter(value -> !old.contains(value)).toList();
        if (gone.isEmpty() || isAccepted(fact.label())) {
            return;
        }
        String change = "it loses " + String.join(", ", gone) + " and gains " + String.join(", ", added);
        if (!added.isEmpty()
                && !situation.dialogue.says(Answer.NO_RENAME, fact.label())
                && !Objects.equals(
                        situation.dialogue.confirms(fact.label() + ": " + change + ". Is that a rename?"), false)) {
            situation.dialogue.refuse(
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
        situation.dialogue.note(
                "removed-value",
                fact.label(),
                "the column still allows " + value + ", and the entity cannot read a row that has it",
                "Change those rows in a script of your own.");
    }
}
