package dev.pilgrim.commands;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.WorkProgress;
import java.time.Duration;
import java.util.function.LongSupplier;

/** Shows the scripts, the bytes and the time left on one terminal line, once a run has taken a second. */
final class ProgressBar implements PilgrimListener {
    private static final int WIDTH = 24;
    private static final long WORTH_SHOWING = 2_000_000;

    private final Terminal terminal;
    private final LongSupplier nanoClock;
    private long start;
    private long bytesSeen;
    private Duration lastAdvance = Duration.ZERO;

    ProgressBar(Terminal terminal, LongSupplier nanoClock) {
        this.terminal = terminal;
        this.nanoClock = nanoClock;
    }

    @Override
    public void onEvent(PilgrimEvent event) {
        switch (event.type()) {
            case RUN_STARTED, LOCK_ACQUIRED -> start = nanoClock.getAsLong();
            case SCRIPT_STARTED, PROGRESS -> draw(event, Duration.ofNanos(nanoClock.getAsLong() - start));
            case RUN_FINISHED, RUN_FAILED -> terminal.clearProgress();
            default -> {}
        }
    }

    private void draw(PilgrimEvent event, Duration elapsed) {
        if (event.bytesDone() > bytesSeen) {
            bytesSeen = event.bytesDone();
            lastAdvance = elapsed;
        }
        if (elapsed.toSeconds() < 1) {
            return;
        }
        WorkProgress batches = event.progress();
        if (batches != null) {
            terminal.progress(bar(batches.shareDone()) + batches.summary());
            return;
        }
        double done = (double) event.bytesDone() / Math.max(event.bytesTotal(), 1);
        // The estimate is hidden during a slow statement, since size does not predict its duration.
        String left = done > 0.01 && done < 1 && elapsed.minus(lastAdvance).toSeconds() < 2
                ? ", about "
                        + Durations.format(Duration.ofSeconds(1 + (long) (elapsed.toSeconds() * (1 - done) / done)))
                        + " left"
                : ", " + Durations.format(Duration.ofSeconds(elapsed.toSeconds())) + " so far";
        terminal.progress(bar(done) + event.scriptsDone() + "/"
                + event.scriptsTotal() + " scripts"
                + (event.bytesTotal() < WORTH_SHOWING
                        ? ""
                        : ", " + event.bytesDone() / 1_000_000 + "/" + event.bytesTotal() / 1_000_000 + " MB")
                + left);
    }

    /** The bar is never full while a script runs. */
    private static String bar(double done) {
        int filled = (int) Math.min(done * WIDTH, WIDTH - 1);
        return "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] ";
    }
}
