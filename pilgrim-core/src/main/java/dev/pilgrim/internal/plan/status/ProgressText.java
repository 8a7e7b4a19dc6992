package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.message.Phrase;
import java.util.Locale;

/** Builds the messages about an unfinished script that the status, the plan and a failing run share. */
public final class ProgressText {
    private ProgressText() {}

    public static String count(int number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    public static String standing(Progress progress) {
        int done = progress.done().statements();
        if (progress.resume() == ResumeMode.BLOCKED) {
            return "an unknown part of it is in effect";
        }
        String applied = done == 0
                ? "no statement is known to be applied"
                : done == 1 ? "statement 1 stays applied" : "statements 1 to " + done + " stay applied";
        return progress.resume() == ResumeMode.DOUBT
                ? applied + ", and statement " + (done + 1) + " is in doubt"
                : applied;
    }

    public static Phrase wayOut(Progress progress, Direction direction) {
        int next = progress.done().statements() + 1;
        return switch (progress.resume()) {
            case DOUBT ->
                Phrase.of(
                        (progress.stop() != null && progress.stop().isProvable()
                                        ? "Run again: the catalog tells what became of it. If that is refused: "
                                        : "")
                                + "Look in the database whether statement " + next
                                + " took effect. If it did not, run ",
                        Phrase.command("repair", "--retry"),
                        "; if it did, ",
                        Phrase.command("repair", "--skip"),
                        ". Then run again.");
            case BLOCKED ->
                Phrase.of(
                        "Undo its work by hand, then run ",
                        Phrase.command("repair", "--rerun"),
                        ". If you finish it by hand instead, use "
                                + (direction == Direction.UP ? "--mark-applied" : "--forget")
                                + " in place of --rerun.");
            default -> goOn("Remove the cause", progress, direction);
        };
    }

    /** Returns the advice for a script that the next run takes up where it stopped. */
    public static Phrase goOn(String remedy, Progress progress, Direction direction) {
        return Phrase.of(
                remedy + ". Leave the finished statements as they are. Then run ",
                Phrase.command(direction.name().toLowerCase(Locale.ROOT)),
                " again: it goes on from statement " + (progress.done().statements() + 1) + ".");
    }

    /** Returns the advice for a long statement that was cut off in the background. */
    public static Phrase wayOutOfDoubt(String script) {
        return Phrase.of(
                "Look in the database whether the statement of " + script + " took effect. If it did not, run ",
                Phrase.command("repair", script, "--retry"),
                "; if it did, ",
                Phrase.command("repair", script, "--mark-applied"),
                ".");
    }

    public static String wayOutWith(String oldTool) {
        return "Undo by hand what it has done, and clear its failure with " + oldTool + ", or in that tool's table.";
    }
}
