package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.RepeatedWorkFinder.Certainty;
import dev.pilgrim.internal.guard.RepeatedWorkFinder.Repeat;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** Refuses, or warns of, a revert after which a script would change rows a second time. */
public final class RepeatedWorkCheck {

    private final List<Repeat> repeats;
    private final int steps;
    private final boolean isEdited;

    /** Analyses the scripts as they were applied ({@code reverted}) and as they would be applied {@code again}. */
    public RepeatedWorkCheck(List<Script> reverted, List<Script> again, Session session) throws SQLException {
        repeats = RepeatedWorkFinder.find(reverted, again, session);
        steps = reverted.size();
        isEdited = again.stream()
                .anyMatch(file -> reverted.stream()
                        .anyMatch(old ->
                                old.id().equals(file.id()) && !old.checksum().equals(file.checksum())));
    }

    public void refuseRedo(WarningPolicy warnings) {
        refuse(
                messages(Certainty.EMPTY_DOWN, Certainty.OTHER_DOWN),
                isEdited
                        ? Phrase.of(
                                "That is the DOWN from before your edit. Give the file a DOWN that undoes what was applied, and run ",
                                Phrase.command("up", "--redo-edited"),
                                ".")
                        : Phrase.of(
                                "Undo that work by hand, then run ",
                                steps > 1
                                        ? Phrase.command("down", "--steps", String.valueOf(steps))
                                        : Phrase.command("down"),
                                " and ",
                                Phrase.command("up"),
                                "."));
        warn(messages(Certainty.POSSIBLE, Certainty.LIKELY), warnings);
    }

    /**
     * Refuses to reapply an edited script if work would certainly or likely be repeated. The user can fix this, since
     * the edit loop accepts a DOWN written after the script was applied.
     */
    public void refuseEdit(WarningPolicy warnings) {
        refuse(
                messages(Certainty.EMPTY_DOWN, Certainty.OTHER_DOWN, Certainty.LIKELY),
                "Write a DOWN that undoes what was applied. It is then used.");
        warn(messages(Certainty.POSSIBLE), warnings);
    }

    /**
     * Warns that applying the scripts again would repeat work. Only a warning, since {@code down} repeats nothing
     * itself and is the alternative to a refused {@code redo}.
     */
    public void warnOfDown(WarningPolicy warnings) {
        Phrase advice = Phrase.of(
                "Before the script is applied again, undo that work by hand, or record the script with ",
                Phrase.command("baseline", "ID"),
                ".");
        warnings.raise(messages(Certainty.EMPTY_DOWN), advice);
        warnings.mention(messages(Certainty.OTHER_DOWN), "Before the script is applied again, undo that work by hand.");
    }

    private static void refuse(List<String> problems, CharSequence advice) {
        if (!problems.isEmpty()) {
            throw NOTHING_RUN.invalid(problems, advice);
        }
    }

    private static void warn(List<String> problems, WarningPolicy warnings) {
        warnings.raise(problems, "If that work must not run twice, write a DOWN that undoes it, and check those rows.");
    }

    private List<String> messages(Certainty... certainties) {
        return Stream.of(certainties)
                .flatMap(certainty -> repeats.stream().filter(repeat -> repeat.certainty() == certainty))
                .map(Repeat::message)
                .toList();
    }
}
