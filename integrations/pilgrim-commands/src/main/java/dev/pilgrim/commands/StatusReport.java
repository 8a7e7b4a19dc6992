package dev.pilgrim.commands;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.FailedAttempt;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.tools.StatusPage;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** The status as a table. */
record StatusReport(Pilgrim pilgrim, Status status, boolean judges) implements Report {

    @Override
    public int exitCode() {
        return judges && status.verdict() != Verdict.UP_TO_DATE ? 1 : 0;
    }

    @Override
    public Map<String, Object> document() {
        return status.toMap();
    }

    void addTo(StatusPage page, String title) {
        page.add(title, status, pilgrim.details(StatusPage.scriptsWithDetail(status)));
    }

    @Override
    public String text(Terminal terminal) {
        int width = "SCRIPT".length();
        for (ScriptStatus script : status.scripts()) {
            width = Math.max(width, script.script().length());
        }
        int stateWidth = status.scripts(ScriptState.BACKGROUND).isEmpty() ? 9 : 11;
        StringBuilder table = new StringBuilder();
        // Names the database in a build, where no argument shows which database is used.
        if (terminal.phrasing().isBuild() && !status.database().isEmpty()) {
            table.append(Terminal.harmless("Database: " + status.database())).append('\n');
        }
        if (!status.scripts().isEmpty()) {
            table.append(padded("STATE", stateWidth))
                    .append(padded("SCRIPT", width))
                    .append("  APPLIED (UTC)        TOOK     BY\n");
        }
        for (ScriptStatus script : status.scripts()) {
            Instant at = script.appliedAt();
            Duration took = script.duration();
            String columns = at == null
                    ? script.script()
                    : padded(script.script(), width) + "  "
                            + at.toString().substring(0, 19).replace('T', ' ') + "  "
                            + padded(took == null ? "" : Durations.format(took), 7) + "  " + script.appliedBy();
            table.append(terminal.coloured(colour(script.state()), padded(name(script.state()), stateWidth)))
                    .append(Terminal.harmless(columns))
                    .append('\n');
            String problem = script.problem();
            if (problem != null) {
                table.append(" ".repeat(stateWidth))
                        .append(Terminal.harmless(problem))
                        .append('\n');
            }
        }
        FailedAttempt attempt = status.lastFailure();
        if (attempt != null) {
            table.append(Terminal.harmless("\nLast failed attempt: " + attempt.script()
                    + (attempt.direction() == Direction.DOWN ? " (DOWN), " : ", ")
                    + attempt.failedAt().toString().substring(0, 19).replace('T', ' ') + " UTC, by "
                    + attempt.failedBy() + "\n  " + attempt.error() + "\n"));
        }
        return table.append(table.isEmpty() ? "" : "\n")
                .append(summary(terminal))
                .toString();
    }

    private String summary(Terminal terminal) {
        StringJoiner counts = new StringJoiner(", ").setEmptyValue("no scripts");
        for (ScriptState state : ScriptState.values()) {
            int count = status.scripts(state).size();
            if (count > 0) {
                counts.add(count + " " + name(state));
            }
        }
        Verdict verdict = status.verdict();
        String colour = verdict == Verdict.UP_TO_DATE
                ? Terminal.GREEN
                : verdict == Verdict.PENDING ? Terminal.YELLOW : Terminal.RED;
        return terminal.coloured(colour, verdict.name()) + ": " + counts + "."
                + (HasNextStep.of(status).equals(HasNextStep.NOTHING_TO_DO)
                        ? ""
                        : "\nNext: " + HasNextStep.of(status).in(terminal.phrasing()));
    }

    static String name(ScriptState state) {
        return state.name().toLowerCase(Locale.ROOT);
    }

    private static String colour(ScriptState state) {
        return switch (state) {
            case APPLIED, AHEAD -> Terminal.GREEN;
            case PENDING, RUNNING, IGNORED, BACKGROUND -> Terminal.YELLOW;
            case DRIFTED, FAILED, MISSING -> Terminal.RED;
        };
    }

    private static String padded(String text, int width) {
        return text + " ".repeat(Math.max(width - text.length(), 0));
    }
}
