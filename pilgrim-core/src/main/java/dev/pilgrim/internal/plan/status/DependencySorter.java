package dev.pilgrim.internal.plan.status;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reorders the scripts that are still to run, so that each comes after all scripts that it requires. */
final class DependencySorter {
    private static final int LINKS_SHOWN = 20;

    private final ExecutionOrder executionOrder;
    private final HistorySummary history;
    private final Map<String, ScriptFile> byId;
    private final Set<ScriptFile> placed = new LinkedHashSet<>();

    private DependencySorter(ExecutionOrder executionOrder, HistorySummary history) {
        this.executionOrder = executionOrder;
        this.history = history;
        this.byId = new HashMap<>(executionOrder.cover().turns());
        executionOrder.files().forEach(file -> byId.put(file.id(), file));
    }

    static ExecutionOrder sort(ExecutionOrder executionOrder, HistorySummary history) {
        return new DependencySorter(executionOrder, history).sorted();
    }

    private ExecutionOrder sorted() {
        List<ScriptFile> files = executionOrder.files();
        // Maps each required script to the indexes of the files that wait for it. Of the files that are ready, the
        // lowest index goes first.
        Map<@Nullable ScriptFile, List<Integer>> waitingFor = new HashMap<>();
        PriorityQueue<Integer> toTry = new PriorityQueue<>();
        for (int next = 0; next < files.size(); next++) {
            toTry.add(next);
            while (!toTry.isEmpty()) {
                int index = toTry.remove();
                String unmet = firstUnmet(files.get(index));
                if (unmet == null) {
                    placed.add(files.get(index));
                    toTry.addAll(waitingFor.getOrDefault(files.get(index), List.of()));
                } else {
                    waitingFor
                            .computeIfAbsent(byId.get(unmet), absent -> new ArrayList<>())
                            .add(index);
                }
            }
        }
        List<ScriptFile> waiting =
                files.stream().filter(file -> !placed.contains(file)).toList();
        Map<ScriptFile, String> obstacles = new HashMap<>(executionOrder.obstacles());
        waiting.forEach(file -> obstacles.put(file, chain(file)));
        return new ExecutionOrder(
                Stream.concat(placed.stream(), waiting.stream()).toList(),
                executionOrder.leftOut(),
                obstacles,
                executionOrder.cover());
    }

    private @Nullable String firstUnmet(ScriptFile script) {
        for (String id :
                history.open().contains(script) ? script.header().placement().requires() : List.<String>of()) {
            ScriptFile required = byId.get(id);
            if (required == null
                    ? (!history.ids().contains(id)
                            && !executionOrder.cover().ranWithin().contains(id))
                    : !placed.contains(required) || flaw(required, script) != null) {
                return id;
            }
        }
        return null;
    }

    /** Returns why a required script cannot run before {@code script} although its file exists, or null. */
    private @Nullable String flaw(ScriptFile required, ScriptFile script) {
        if (script.role() == ScriptRole.VERSIONED && required.role() != ScriptRole.VERSIONED) {
            return "is repeatable and so runs last";
        }
        return history.isIgnored(required) ? "lacks a marker" : null;
    }

    private String chain(ScriptFile start) {
        StringBuilder chain = new StringBuilder("it");
        Set<ScriptFile> seen = new HashSet<>();
        for (ScriptFile script = start; seen.add(script); ) {
            if (seen.size() > LINKS_SHOWN) {
                return chain + ", which is held back too";
            }
            String id = requireNonNull(firstUnmet(script));
            chain.append(script == start ? "" : ", which").append(" requires ").append(Excerpt.line(id, 600));
            ScriptFile required = byId.get(id);
            if (required == null) {
                return chain
                        + (executionOrder.leftOut().containsKey(id)
                                ? ", which " + ExecutionOrder.ELSEWHERE
                                : ", which is no script here, and no Java migration on the class path");
            } else if (flaw(required, script) != null) {
                return chain + ", which " + flaw(required, script);
            }
            script = required;
        }
        return chain + ", which closes a cycle";
    }
}
