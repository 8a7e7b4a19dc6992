package dev.pilgrim.internal.tools.page;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.FailedAttempt;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The part of the status page for one database: first the scripts that need attention, then the timeline of runs. */
public final class PageSection {
    private static final int LONGEST_OPEN_LIST = 25;
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final List<ScriptState> NOT_APPLIED = List.of(
            ScriptState.FAILED,
            ScriptState.DRIFTED,
            ScriptState.MISSING,
            ScriptState.RUNNING,
            ScriptState.BACKGROUND,
            ScriptState.PENDING,
            ScriptState.IGNORED);

    final String title;
    final int rank;
    final String tone;
    final String headline;
    final Phrase nextStep;
    final Html body = new Html();

    private PageSection(String title, int rank, String tone, String headline, Phrase nextStep) {
        this.title = title;
        this.rank = rank;
        this.tone = tone;
        this.headline = headline;
        this.nextStep = nextStep;
    }

    public static PageSection unavailable(String title, PilgrimException failure) {
        PageSection section = new PageSection(
                title, 0, "bad", "Unavailable", Failure.of(failure).nextStep());
        section.body.add("<pre>{}</pre>", failure.problem());
        return section;
    }

    public static PageSection of(String title, Status status, List<ScriptDetail> details) {
        PageSection section = switch (status.verdict()) {
            case FAILED -> new PageSection(title, 1, "bad", "Failed", HasNextStep.of(status));
            case DRIFTED -> new PageSection(title, 2, "bad", "Drifted", HasNextStep.of(status));
            case PENDING -> new PageSection(title, 3, "due", "Pending", HasNextStep.of(status));
            case UP_TO_DATE -> {
                String remark = remarkOn(status);
                yield new PageSection(
                        title,
                        remark.isEmpty() ? 5 : 4,
                        remark.isEmpty() ? "good" : "due",
                        "Up to date" + remark,
                        HasNextStep.of(status));
            }
        };
        if (!status.database().isEmpty()) {
            section.body.add(
                    "<p class=\"note source\"><code>{}</code> &middot; read at {}</p>\n",
                    status.database(),
                    TIME.format(status.readAt()));
        }
        section.counts(status);
        section.lastFailure(status.lastFailure());
        section.list("failed in a newer release", halfDone(status), details);
        NOT_APPLIED.forEach(state -> section.list(name(state), status.scripts(state), details));
        section.timeline(status);
        return section;
    }

    /** Returns what a reader has to know of a database that is up to date for this release, or "". */
    private static String remarkOn(Status status) {
        List<ScriptStatus> queued = status.scripts(ScriptState.BACKGROUND);
        if (!halfDone(status).isEmpty() || status.lastFailure() != null) {
            return ", after a failed attempt";
        } else if (queued.stream()
                .anyMatch(script -> requireNonNull(script.progress()).activity() == WorkProgress.Activity.FAILED)) {
            return ", but background work has failed";
        }
        return queued.isEmpty() ? "" : ", with background work left";
    }

    private static List<ScriptStatus> halfDone(Status status) {
        return status.scripts(ScriptState.AHEAD).stream()
                .filter(script -> script instanceof StatusEntry entry && entry.hasFailed())
                .toList();
    }

    private void lastFailure(@Nullable FailedAttempt attempt) {
        if (attempt != null) {
            body.add(
                    "<details class=\"list\" open><summary><h2>last failed attempt</h2></summary><ul><li><code>{}</code> <span class=\"note\">{}{} by {}</span><pre>{}</pre></li></ul></details>\n",
                    attempt.script(),
                    attempt.direction() == Direction.DOWN ? "its DOWN, " : "",
                    TIME.format(attempt.failedAt()),
                    attempt.failedBy(),
                    attempt.error());
        }
    }

    private static String name(ScriptState state) {
        return state.name().toLowerCase(Locale.ROOT);
    }

    private static String tone(ScriptState state) {
        return switch (state) {
            case APPLIED, AHEAD -> "good";
            case PENDING, RUNNING, IGNORED, BACKGROUND -> "due";
            case DRIFTED, FAILED, MISSING -> "bad";
        };
    }

    private void counts(Status status) {
        body.add("<ul class=\"counts\">");
        for (ScriptState state : ScriptState.values()) {
            int count = status.scripts(state).size();
            if (count > 0 || state == ScriptState.APPLIED || state == ScriptState.PENDING) {
                body.add("<li class=\"{}\"><b>{}</b> {}</li>", count == 0 ? "none" : tone(state), count, name(state));
            }
        }
        body.add("</ul>\n");
    }

    private void list(String heading, List<ScriptStatus> scripts, List<ScriptDetail> details) {
        if (scripts.isEmpty()) {
            return;
        }
        body.add(scripts.size() <= LONGEST_OPEN_LIST ? "<details class=\"list\" open>" : "<details class=\"list\">")
                .add("<summary><h2>{} ({})</h2></summary><ul>", heading, scripts.size());
        for (ScriptStatus script : scripts) {
            body.add(
                    "<li><code>{}</code> <span class=\"note\">{}</span>",
                    script.script(),
                    Objects.requireNonNullElse(script.problem(), ""));
            WorkProgress progress = script.progress();
            if (progress != null && progress.rowsTotal() > 0) {
                body.add(
                        "<progress max=\"1\" value=\"{}\" aria-label=\"share done\"></progress>",
                        Double.toString(progress.shareDone()));
            }
            details.stream()
                    .filter(detail -> detail.status().script().equals(script.script()))
                    .forEach(this::detail);
            body.add("</li>\n");
        }
        body.add("</ul></details>\n");
    }

    private void detail(ScriptDetail detail) {
        String error = detail.error();
        String diff = detail.diff();
        if (error != null) {
            body.add("<pre>{}</pre>", error);
        }
        if (diff != null) {
            body.add("<pre class=\"diff\">");
            diff.lines()
                    .skip(2)
                    .forEach(line -> body.add(
                            "<span class=\"{}\">{}</span>",
                            line.startsWith("+")
                                    ? "added"
                                    : line.startsWith("-") ? "removed" : line.startsWith("@") ? "note" : "same",
                            line));
            body.add("</pre>");
        }
    }

    private void timeline(Status status) {
        Deque<List<ScriptStatus>> runs = new ArrayDeque<>();

        for (ScriptStatus script : status.scripts()) {
            if (script.duration() != null) {
                if (runs.isEmpty() || !Objects.equals(runs.getFirst().get(0).run(), script.run())) {
                    runs.addFirst(new ArrayList<>());
                }
                runs.getFirst().add(script);
            }
        }
        long longestRun = runs.stream().mapToLong(PageSection::millis).max().orElse(1);
        body.add(runs.isEmpty() ? "" : "<h2>Runs, newest first</h2>\n");
        int rowsOpen = 0;
        for (List<ScriptStatus> run : runs) {
            rowsOpen += run.size();
            body.add(rowsOpen <= LONGEST_OPEN_LIST ? "<details class=\"run\" open>" : "<details class=\"run\">")
                    .add(
                            "<summary><span><b>{}</b> <span class=\"note\">{} by {}</span></span>{}</summary>\n",
                            TIME.format(requireNonNull(run.get(0).appliedAt())),
                            ProgressText.count(run.size(), "script"),
                            String.valueOf(run.get(0).appliedBy()),
                            bar(millis(run), longestRun));
            for (ScriptStatus script : run) {
                Html tag = script.state() == ScriptState.APPLIED
                        ? new Html()
                        : new Html()
                                .add(" <span class=\"tag {}\">{}</span>", tone(script.state()), name(script.state()));
                body.add(
                        "<div><span><code>{}</code>{}</span>{}</div>\n",
                        script.script(),
                        tag,
                        bar(millis(script), longestRun));
            }
            body.add("</details>\n");
        }
    }

    private static long millis(ScriptStatus script) {
        return requireNonNull(script.duration()).toMillis();
    }

    private static long millis(List<ScriptStatus> run) {
        return run.stream().mapToLong(PageSection::millis).sum();
    }

    private static Html bar(long millis, long longest) {
        return new Html()
                .add(
                        "<span class=\"bar\"><i style=\"width:{}%\"></i></span><span class=\"time\">{}</span>",
                        Math.max(1, 100 * millis / Math.max(longest, 1)), Durations.format(Duration.ofMillis(millis)));
    }
}
