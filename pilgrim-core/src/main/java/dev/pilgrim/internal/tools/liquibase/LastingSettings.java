package dev.pilgrim.internal.tools.liquibase;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Finds session settings that later changesets may depend on. Under Liquibase a setting lasts for the rest of the
 * update, but each Pilgrim script starts on a clean connection.
 */
final class LastingSettings {
    private static final Pattern HARMLESS = Pattern.compile(".*(TIMEOUT|WORK_MEM|MIN_MESSAGES|CHECK_FUNCTION_BODIES)");

    private LastingSettings() {}

    /**
     * Refuses a setting that is clearly meant for later changesets, and returns a note for each other setting that
     * lasts.
     */
    static List<Finding> check(List<RenderedChangeset> changesets, Splitter.Lexers lexers) {
        List<Finding> notes = new ArrayList<>();
        ProblemReport problems = new ProblemReport(Effect.NOTHING_WRITTEN);
        Map<String, String> setLater = new HashMap<>();
        boolean hasLaterWork = false;
        for (int i = changesets.size() - 1; i >= 0; i--) {
            RenderedChangeset changeset = changesets.get(i);
            Map<String, List<String>> settings = new TreeMap<>();
            boolean hasWork = false;
            for (SqlStatement statement : statementsOf(changeset, lexers)) {
                if (statement.kind() != StatementKind.SETTING && statement.kind() != StatementKind.OUTER_SETTING) {
                    hasWork = true;
                } else if (!statement.has(StatementTrait.TRANSACTION_BOUND)
                        && !HARMLESS.matcher(nameOf(statement)).matches()) {
                    settings.computeIfAbsent(nameOf(statement), name -> new ArrayList<>())
                            .add(statement.tokens().joined(0, statement.tokens().size()));
                }
            }
            // Ignores a setting that the changeset sets twice, since the second statement most likely restores it.
            settings.values().removeIf(texts -> texts.size() > 1);
            for (Map.Entry<String, List<String>> setting : settings.entrySet()) {
                String text = setting.getValue().get(0);
                String later = setLater.remove(setting.getKey());
                boolean isPutBackLater = later != null
                        && !later.equalsIgnoreCase(text)
                        && !setting.getKey().startsWith("@");
                String lasts = "its `" + Excerpt.line(text, 80)
                        + "` lasts for later changesets under Liquibase, and ends with its script";
                if (hasLaterWork && (isPutBackLater || !hasWork)) {
                    problems.add(
                            changeset.id() + ": " + lasts,
                            "In a copy of the changelog, move it into each changeset that needs it, and put it back there.");
                } else if (hasLaterWork && later == null) {
                    notes.add(
                            0,
                            ToolFinding.warning(
                                    "lasting-setting",
                                    changeset.id(),
                                    lasts,
                                    "If a later changeset needs it, add it to that one, and convert again."));
                }
                setLater.put(setting.getKey(), text);
            }
            hasLaterWork |= hasWork;
        }
        problems.throwIfAny();
        return notes;
    }

    private static String nameOf(SqlStatement setting) {
        Tokens tokens = setting.tokens();
        int at = tokens.is(0, "USE") ? 0 : tokens.skip(1, "SESSION");
        return at >= tokens.size()
                ? ""
                : (tokens.text(at) + (tokens.text(at).equals("@") && at + 1 < tokens.size() ? tokens.text(at + 1) : ""))
                        .toUpperCase(Locale.ROOT);
    }

    private static List<SqlStatement> statementsOf(RenderedChangeset changeset, Splitter.Lexers lexers) {
        List<SqlStatement> statements = new ArrayList<>();
        for (String sql : changeset.statements()) {
            try {
                statements.addAll(Splitter.split(sql, 1, lexers));
            } catch (TextException beyondTheLexer) {
                // Skips SQL that cannot be split. It is written as one fenced statement, and only ConversionProof can
                // check it.
            }
        }
        return statements;
    }
}
