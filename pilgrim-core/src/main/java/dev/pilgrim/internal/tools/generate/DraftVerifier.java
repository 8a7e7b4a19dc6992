package dev.pilgrim.internal.tools.generate;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.changes.PromptSession;
import dev.pilgrim.internal.tools.lint.Linter;
import dev.pilgrim.internal.tools.replay.TrialDatabase;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.math.BigInteger;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lints and rehearses each draft script. A verified draft stays applied on the scratch database. */
final class DraftVerifier {
    private final Configuration configuration;
    private final TrialDatabase trial;
    private final PromptSession prompts;
    private final String folder = LocalDate.now(ZoneId.systemDefault()).toString();
    private final List<DraftScript> proved = new ArrayList<>();
    private final BigInteger lastNumber;
    private final MigrationSet catalog;

    DraftVerifier(Configuration configuration, MigrationSet catalog, TrialDatabase trial, PromptSession prompts) {
        this.configuration = configuration;
        this.catalog = catalog;
        this.trial = trial;
        this.prompts = prompts;
        this.lastNumber = catalog.ids().stream()
                .filter(id -> id.matches(folder + "/\\d+_.*"))
                .map(id -> new BigInteger(id.substring(folder.length() + 1, id.indexOf('_'))))
                .reduce(BigInteger.ZERO, BigInteger::max);
    }

    private String idOf(int index, String name) {
        return folder + "/" + lastNumber.add(BigInteger.valueOf(index + 1L)) + "_" + name + ".sql";
    }

    /** Returns the text of each verified script, by id. */
    Map<String, String> scripts(String name) {
        Map<String, String> scripts = new LinkedHashMap<>();
        for (DraftScript draft : proved) {
            scripts.put(
                    idOf(
                            scripts.size(),
                            proved.size() == 1 || draft.ending.isEmpty() ? name : name + "_" + draft.ending),
                    draft.text());
        }
        return scripts;
    }

    boolean isEmpty() {
        return proved.isEmpty();
    }

    private Script scriptOf(DraftScript draft) {
        String id = idOf(proved.size(), "Draft");
        byte[] text = draft.text().getBytes(configuration.sources().encoding());
        Resource resource = new Resource() {
            @Override
            public InputStream open() {
                return new ByteArrayInputStream(text);
            }

            @Override
            public long size() {
                return text.length;
            }

            @Override
            public String origin() {
                return id;
            }
        };
        return Script.own(
                id, ScriptId.of(folder, id.substring(folder.length() + 1)), resource, configuration.sources());
    }

    void prove(DraftScript draft) throws SQLException {
        for (String id : catalog.ids()) {
            if (id.matches("\\d{4}-\\d\\d-\\d\\d/.*")
                    && id.substring(0, folder.length()).compareTo(folder) > 0) {
                throw NOTHING_WRITTEN.failure(
                        id + " has a later date than today, so a new script would run before it.",
                        "Check this machine's clock, or wait for that day.");
            }
        }
        for (Finding error : errorsIn(draft)) {
            String statement = draft.accept(error);
            if (statement != null) {
                boolean isRename = error.rule().equals("rename");
                prompts.note(
                        isRename ? "stops-previous-release" : "blocks-writes",
                        Excerpt.line(statement, 130),
                        isRename
                                ? "this database cannot keep the former name working"
                                : "this database has no form of it that lets writes go on",
                        isRename ? "Stop the previous release first." : "On a large table, choose a quiet time.");
            }
        }
        for (Finding error : errorsIn(draft)) {
            throw failure(draft, "does not pass lint, in line " + error.line() + ": " + error.reason(), null);
        }
        try {
            List<Finding> faults = trial.rehearse(scriptOf(draft));
            if (!faults.isEmpty()) {
                draft.markIrreversible("No DOWN was found that brings the schema back as it was.");
                prompts.note(
                        "irreversible",
                        "script " + (proved.size() + 1),
                        "its DOWN failed the rehearsal: " + faults.get(0).reason(),
                        "Write one yourself, if you need it.");
                trial.rehearse(scriptOf(draft));
            }
        } catch (ScriptFailedException e) {
            throw failure(draft, "fails on the scratch database. " + e.problem(), e);
        }
        proved.add(draft);
    }

    private List<Finding> errorsIn(DraftScript draft) throws SQLException {
        Script script = scriptOf(draft);
        return Linter.lintOne(configuration, trial.connection(), trial.with(script), script.id()).list().stream()
                .filter(finding -> finding.isError() && finding.subject().equals(script.id()))
                .toList();
    }

    private static PilgrimException failure(DraftScript draft, String how, @Nullable Throwable cause) {
        return Effect.NOTHING_WRITTEN.failure(
                "A generated script " + how + "\nThe script was:\n"
                        + Excerpt.block(draft.text(), 4000).stripTrailing(),
                "Correct the entity or the answer that led to it. Or write that change in a script of your own, and generate again.",
                cause);
    }
}
