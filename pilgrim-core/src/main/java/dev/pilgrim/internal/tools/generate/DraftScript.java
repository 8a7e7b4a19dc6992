package dev.pilgrim.internal.tools.generate;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.schema.SqlText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A generated script that is not yet written to a file. */
final class DraftScript {
    private final List<AlterStep> steps;
    private final String options;
    private final Map<String, Set<String>> acceptedRules = new HashMap<>();
    private final Map<Integer, AlterStep> stepsByLine = new HashMap<>();
    private final Map<Integer, String> statementsByLine = new HashMap<>();
    private String whyIrreversible = "";

    /** The name suffix that distinguishes this script from the others of the same migration, or "". */
    final String ending;

    private DraftScript(List<AlterStep> steps, AlterWriter sql) {
        this.steps = steps;
        this.ending = sql.scriptOf(steps.get(0).phase());
        this.options = sql.optionsOf(steps.get(0).phase());
        if (steps.stream().anyMatch(step -> step.down() == null)) {
            whyIrreversible = steps.get(0).phase() == AlterPhase.DROP
                    ? "What is dropped cannot come back."
                    : "An enum cannot lose a value.";
        }
    }

    /** Takes the planned steps from the writer, and groups them into scripts. */
    static List<DraftScript> of(AlterWriter sql) {
        Map<String, List<AlterStep>> scripts = new LinkedHashMap<>();
        sql.take()
                .forEach(step -> scripts.computeIfAbsent(sql.scriptOf(step.phase()), word -> new ArrayList<>())
                        .add(step));
        return scripts.values().stream()
                .map(steps -> new DraftScript(steps, sql))
                .toList();
    }

    boolean isIrreversible() {
        return !whyIrreversible.isEmpty();
    }

    void markIrreversible(String why) {
        whyIrreversible = why;
    }

    /**
     * Accepts a lint finding in the latest {@link #text} if its statement has no safer form. Returns the statement if
     * it was accepted but still does harm, and otherwise null.
     */
    @Nullable
    String accept(Finding finding) {
        AlterStep step = stepsByLine.get(finding.line());
        String statement = statementsByLine.get(finding.line());
        if (step == null || statement == null || !step.unavoidable().contains(finding.rule())) {
            return null;
        }
        acceptedRules.computeIfAbsent(statement, unused -> new TreeSet<>()).add(finding.rule());
        return isAskedFor(step, finding.rule()) || isFilled(step, finding.rule()) || isBridged(step) ? null : statement;
    }

    String text() {
        List<String> down = new ArrayList<>();
        steps.forEach(step -> down.addAll(0, Objects.requireNonNullElse(step.down(), List.of())));
        boolean hasDollar = steps.stream().anyMatch(step -> step.up().toString().contains("${"));
        StringBuilder text = new StringBuilder(
                        SqlText.of("-- PILGRIM::UP", options, hasDollar ? "placeholders:false" : ""))
                .append('\n');
        if (down.isEmpty() && !isIrreversible()) {
            text.append("-- lint:accept empty-down the values do no harm to the previous release\n");
        }
        boolean wasLong = false;
        for (AlterStep step : steps) {
            boolean isLong = step.up().size() > 1
                    || step.up().get(0).contains("\n")
                    || !step.comment().isEmpty();
            text.append(!step.equals(steps.get(0)) && (isLong || wasLong) ? "\n" : "")
                    .append(comment(step.comment()));
            wasLong = isLong;
            for (String statement : step.up()) {
                acceptedRules
                        .getOrDefault(statement, Set.of())
                        .forEach(rule -> text.append(comment("lint:accept " + rule + " " + excuseFor(step, rule))));
                int line = (int) text.chars().filter(c -> c == '\n').count() + 1;
                stepsByLine.put(line, step);
                statementsByLine.put(line, statement);
                text.append(statement).append(";\n");
            }
        }
        text.append('\n')
                .append(SqlText.of(
                        "-- PILGRIM::DOWN", isIrreversible() ? "irreversible" : down.isEmpty() ? "" : options))
                .append('\n');
        return text.append(
                        isIrreversible()
                                ? comment(whyIrreversible)
                                : down.stream().map(one -> one + ";\n").collect(Collectors.joining()))
                .toString();
    }

    private static boolean isAskedFor(AlterStep step, String rule) {
        return step.phase() == AlterPhase.DROP && rule.startsWith("drop");
    }

    private static boolean isFilled(AlterStep step, String rule) {
        return step.phase() == AlterPhase.REQUIRE && rule.equals("set-not-null");
    }

    private static boolean isBridged(AlterStep step) {
        return step.phase() == AlterPhase.RENAME
                && step.up().get(step.up().size() - 1).startsWith("CREATE VIEW");
    }

    private static String excuseFor(AlterStep step, String rule) {
        return isAskedFor(step, rule)
                ? "it was held back, and then asked for"
                : isFilled(step, rule)
                        ? "an earlier step has filled the column"
                        : isBridged(step) ? "the view keeps the former name" : "this database has no safer form";
    }

    private static String comment(String text) {
        return text.isEmpty() ? "" : "-- " + text.replaceAll("\\R", " ") + "\n";
    }
}
