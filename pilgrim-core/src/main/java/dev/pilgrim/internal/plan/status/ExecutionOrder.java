package dev.pilgrim.internal.plan.status;

import dev.pilgrim.internal.migration.source.ScriptRole;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The files that apply to one database, in order, after evaluating the options {@code env}, {@code replaces} and {@code
 * requires}.
 *
 * @param leftOut the ids of the other files, each with the reason
 * @param obstacles the files that cannot be placed in the order, each with the reason
 */
record ExecutionOrder(
        List<ScriptFile> files,
        Map<String, String> leftOut,
        Map<ScriptFile, String> obstacles,
        SquashResolver.Cover cover) {
    static final String ELSEWHERE = "is for another environment";

    static ExecutionOrder asGiven(List<ScriptFile> files) {
        return new ExecutionOrder(files, Map.of(), Map.of(), SquashResolver.Cover.NONE);
    }

    ExecutionOrder alsoLeavingOut(Map<String, String> others) {
        Map<String, String> all = new HashMap<>(others);
        all.putAll(leftOut);
        return new ExecutionOrder(files, all, obstacles, cover);
    }

    static ExecutionOrder of(List<ScriptFile> all, HistorySummary history, Set<String> env) {
        List<ScriptFile> here = new ArrayList<>();
        Map<String, String> elsewhere = new HashMap<>();
        boolean hasSquash = false;
        boolean hasRequirement = false;
        for (ScriptFile file : all) {
            boolean open = history.open().contains(file);
            boolean hasBegun =
                    file.role() == ScriptRole.VERSIONED && history.unfinished().contains(file.id());
            if (open && !hasBegun && !file.header().placement().env().include(env)) {
                elsewhere.put(file.id(), "it " + ELSEWHERE);
            } else {
                here.add(file);
                hasSquash |= SquashResolver.isOne(file, history);
                hasRequirement |= open && !file.header().placement().requires().isEmpty();
            }
        }
        ExecutionOrder executionOrder = new ExecutionOrder(here, elsewhere, Map.of(), SquashResolver.Cover.NONE);
        executionOrder = hasSquash ? SquashResolver.resolve(executionOrder, history) : executionOrder;
        return hasRequirement ? DependencySorter.sort(executionOrder, history) : executionOrder;
    }
}
