package dev.pilgrim.commands;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.internal.message.Phrase;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a run has applied or reverted. */
record RunReport(RunResult result) implements Report {
    private boolean isUp() {
        return result.direction() == Direction.UP;
    }

    @Override
    public Map<String, Object> document() {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put(isUp() ? "applied" : "reverted", result.scripts());
        document.put("durationMs", result.duration().toMillis());
        if (isUp()) {
            document.put("run", result.run());
            document.put("background", result.background());
        }
        return document;
    }

    @Override
    public String text(Terminal terminal) {
        StringBuilder text = new StringBuilder();
        // Lists the scripts only if the user has not already seen them in the log.
        for (String script : terminal.showsLogBesideResults() ? List.<String>of() : result.scripts()) {
            text.append(isUp() ? "applied  " : "reverted ").append(script).append('\n');
        }
        int count = result.scripts().size();
        return Terminal.harmless(text
                + (count == 0
                        ? (!isUp()
                                ? "Nothing to revert."
                                : result.run().equals(RunResult.NO_RUN)
                                        ? "Nothing to apply."
                                        : "Queued work as run " + result.run() + ".")
                        : (isUp() ? "Applied " : "Reverted ")
                                + count
                                + (count == 1 ? " script in " : " scripts in ")
                                + Durations.format(result.duration())
                                + (isUp() ? ", as run " + result.run() + "." : "."))
                + (isUp() && !result.background().isEmpty()
                        ? "\nLeft to the background: " + String.join(", ", result.background())
                                + ". The service does that work, and so does "
                                + Phrase.command("finish").in(terminal.phrasing()) + "."
                        : ""));
    }
}
