package dev.pilgrim.commands;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.internal.message.HasNextStep;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

/** What lint, a rehearsal or a drift check has found. Errors give the exit code 1, and warnings do not. */
record FindingsReport(Findings findings) implements Report {

    @Override
    public String text(Terminal terminal) {
        StringBuilder text = new StringBuilder();
        try {
            writeText(terminal, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** Writes the text piece by piece, since a long history may have a finding in each script. */
    void writeText(Terminal terminal, Appendable text) throws IOException {
        for (Finding finding : findings.list()) {
            text.append(Terminal.harmless(finding.subject() + (finding.line() > 0 ? ":" + finding.line() : "") + ": "))
                    .append(
                            finding.isError()
                                    ? terminal.coloured(Terminal.RED, "error")
                                    : terminal.coloured(Terminal.YELLOW, "warning"))
                    .append(Terminal.harmless(
                            " [" + finding.rule() + "] " + finding.reason().replace("\n", "\n    ") + "\n    "
                                    + HasNextStep.of(finding).in(terminal.phrasing()) + "\n"));
        }
        long errors = findings.list().stream().filter(Finding::isError).count();
        text.append(
                findings.list().isEmpty()
                        ? "Nothing found."
                        : "Errors: " + errors + ". Warnings: "
                                + (findings.list().size() - errors) + ".");
    }

    @Override
    public Map<String, Object> document() {
        return findings.toMap();
    }

    @Override
    public int exitCode() {
        return findings.passed() ? 0 : 1;
    }
}
