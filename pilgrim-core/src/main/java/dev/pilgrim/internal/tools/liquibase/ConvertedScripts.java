package dev.pilgrim.internal.tools.liquibase;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.migration.MigrationScanner;
import dev.pilgrim.internal.migration.layout.ChangesetMark;
import dev.pilgrim.internal.migration.script.Placement;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset.Change;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Builds the scripts for a list of changesets: one script each, or several if a changeset mixes code and SQL. */
final class ConvertedScripts {
    private static final int LONGEST_NAME = 80;

    /** Each script's text by its id, in the changelog's order. */
    final Map<String, String> texts = new LinkedHashMap<>();

    /** Each script's id by its name in Liquibase. */
    final Map<String, String> ids = new LinkedHashMap<>();

    final List<Finding> remarks = new ArrayList<>();

    private final ChangelogRunner.Source source;
    private final StatementText sql;
    private final Map<String, Integer> partsSoFar = new HashMap<>();
    private final Map<String, Long> namesakes;
    private final int total;

    /**
     * Converts the changesets.
     *
     * @param keepsAllPlaces whether a changeset may become repeatable only if no run-once changeset comes after it
     */
    ConvertedScripts(
            ChangelogRunner.Source source,
            List<RenderedChangeset> changesets,
            StatementText sql,
            boolean keepsAllPlaces) {
        this.source = source;
        this.sql = sql;
        namesakes = changesets.stream().collect(Collectors.groupingBy(RenderedChangeset::id, Collectors.counting()));
        total = changesets.stream()
                .mapToInt(changeset -> parts(changeset).size())
                .sum();
        BitSet repeatable = RepeatableChangesets.among(changesets, !keepsAllPlaces);
        for (int i = 0; i < changesets.size(); i++) {
            add(changesets.get(i), !repeatable.get(i));
        }
    }

    private static List<List<Change>> parts(RenderedChangeset changeset) {
        List<List<Change>> parts = new ArrayList<>();
        List<Change> part = new ArrayList<>();
        for (Change change : changeset.ended().changes()) {
            if (!part.isEmpty() && (change.isCode() || part.get(0).isCode())) {
                parts.add(part);
                part = new ArrayList<>();
            }
            part.add(change);
        }
        parts.add(part);
        return parts;
    }

    private void add(RenderedChangeset changeset, boolean runsOnce) {
        List<Finding> own = ChangesetNotes.on(
                changeset, runsOnce, !placeholdersOf(changeset).isEmpty());
        remarks.addAll(own);
        for (List<Change> part : parts(changeset)) {
            int number = texts.size() + 1;
            // Pads the number of a repeatable script, since those run in the order of their names.
            String id = (runsOnce
                            ? ScriptOrigin.FOLDER + "/" + number
                            : String.format(Locale.ROOT, "%s/%05d", MigrationScanner.REPEATABLE, number))
                    + "_" + nameOf(changeset) + ".sql";
            boolean isCode = !part.isEmpty() && part.get(0).isCode();
            StringBuilder text = new StringBuilder(StatementText.comment("Changelog: " + source.changelog()))
                    .append(StatementText.comment(changeset.comment()))
                    .append(StatementText.comment(
                            changeset.precondition().isEmpty() ? "" : "Precondition: " + changeset.precondition()));
            own.forEach(remark -> text.append(StatementText.comment("Note: " + remark.reason() + ".")));
            if (isCode) {
                Finding remark = ChangesetNotes.onCode(changeset, part.get(0), id);
                remarks.add(remark);
                text.append(StatementText.comment("Note: " + remark.reason() + ".\n" + remark.advice()));
            }
            text.append(withData(changeset, up(changeset, part, isCode) + (runsOnce ? down(changeset) : "")));
            ScriptOrigin origin = new ChangesetMark(total, !changeset.labels().isEmpty(), checksumsOf(changeset))
                    .origin(changeset.id(), partsSoFar.merge(changeset.id(), 1, Integer::sum));
            // A script that stands for code gets no checksum. The user may fill it with SQL, and that must not count as
            // an edit of what Liquibase ran.
            texts.put(
                    id,
                    origin.header(
                                    isCode
                                            ? ""
                                            : Script.ofText(id, ScriptRole.VERSIONED, text.toString(), Map.of())
                                                    .checksum())
                            + text);
            ids.put(origin.id(), id);
        }
    }

    private List<String> placeholdersOf(RenderedChangeset changeset) {
        String text = changeset.ended().toString();
        return source.parameters().keySet().stream()
                .filter(name -> text.contains("${" + name + "}")
                        || (text.contains("${") && text.contains(ChangelogRunner.DATA_BRACE + name + "}")))
                .sorted()
                .toList();
    }

    /** Returns whether the changeset has text that looks like a placeholder, and all such text is data. */
    private static boolean hasOnlyData(RenderedChangeset changeset) {
        String text = changeset.ended().toString();
        return text.contains(ChangelogRunner.DATA_BRACE) && !text.contains("${");
    }

    /**
     * Turns each {@link ChangelogRunner#DATA_BRACE} back into text. If the changeset also has real placeholders, data
     * that has the name of a parameter is escaped.
     */
    private String withData(RenderedChangeset changeset, String script) {
        String text = script;
        for (String name : placeholdersOf(changeset)) {
            text = text.replace(ChangelogRunner.DATA_BRACE + name + "}", "${!" + name + "}");
        }
        return text.replace(ChangelogRunner.DATA_BRACE, "${");
    }

    /**
     * Returns Liquibase's checksums, or a dummy if the changeset uses a secret parameter. Liquibase's checksum covers
     * parameter values, so the secret could be guessed from it.
     */
    private List<String> checksumsOf(RenderedChangeset changeset) {
        return !changeset.checksums().isEmpty()
                        && placeholdersOf(changeset).stream().anyMatch(SecretMasker::isSecretName)
                ? List.of("0:unknown")
                : changeset.checksums();
    }

    private static String nameOf(RenderedChangeset changeset) {
        String[] parts = changeset.id().split("::", -1);
        String file = parts[0].replaceFirst("^.*/", "").replaceFirst("\\.(?i:xml|ya?ml|json|sql)$", "");
        String name = (parts[1].contains(file) ? parts[1] : file + "_" + parts[1]).replaceAll("[^\\w.-]+", "_");
        return name.substring(0, Math.min(name.length(), LONGEST_NAME)).replaceFirst("^$|\\.$", "_");
    }

    private String up(RenderedChangeset changeset, List<Change> part, boolean isCode) {
        String env = ContextTranslator.env(changeset);
        List<String> needs = isCode
                ? List.of("java")
                : placeholdersOf(changeset).stream()
                        .map(name -> Placement.encode("${" + name + "}"))
                        .toList();
        return SqlText.of(
                        "-- PILGRIM::UP",
                        env.isEmpty() ? "" : "env:" + env,
                        transaction(changeset),
                        hasOnlyData(changeset) ? "placeholders:false" : "",
                        changeset.isDecidedLater() ? changeset.condition() : "",
                        changeset.dependsOnDatabase() ? "assumes:new-database" : "",
                        needs.isEmpty() ? "" : "needs:" + String.join(",", needs))
                + "\n"
                + statements(part.stream()
                        .flatMap(change -> change.statements().stream())
                        .toList());
    }

    private String down(RenderedChangeset changeset) {
        List<String> rollback = changeset.ended().rollback();
        String obstacle = changeset.hasCode()
                ? "A part of this changeset is code."
                : namesakes.getOrDefault(changeset.id(), 0L) > 1
                        ? "Several changesets have this id, and Liquibase's table does not tell which one has run."
                        : changeset.ended().outcome() != RenderedChangeset.Outcome.RAN && changeset.dependsOnDatabase()
                                ? "An existing database may have run this changeset in full."
                                : "";
        return rollback == null || !obstacle.isEmpty()
                ? "\n-- PILGRIM::DOWN irreversible\n" + StatementText.comment(obstacle)
                : "\n" + SqlText.of("-- PILGRIM::DOWN", rollback.isEmpty() ? "" : transaction(changeset)) + "\n"
                        + statements(rollback);
    }

    private static String transaction(RenderedChangeset changeset) {
        return changeset.has(RenderedChangeset.Attribute.NO_TRANSACTION) ? "transaction:false" : "";
    }

    private String statements(List<String> statements) {
        return statements.stream().map(sql::of).collect(Collectors.joining());
    }
}
