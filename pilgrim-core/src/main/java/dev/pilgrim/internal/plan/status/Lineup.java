package dev.pilgrim.internal.plan.status;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The files that count for one database, in their order, once env, replaces and requires have had their say.
 *
 * @param leftOut the ids of the other files, each with the reason
 * @param obstacles why a file can have no place in the order
 */
record Lineup(
        List<ScriptFile> files, Map<String, String> leftOut, Map<ScriptFile, String> obstacles, Squashes.Cover cover) {
    static final String ELSEWHERE = "is for another environment";

    static Lineup asGiven(List<ScriptFile> files) {
        return new Lineup(files, Map.of(), Map.of(), Squashes.Cover.NONE);
    }

    Lineup alsoLeavingOut(Map<String, String> others) {
        Map<String, String> all = new HashMap<>(others);
        all.putAll(leftOut);
        return new Lineup(files, all, obstacles, cover);
    }

    static Lineup of(List<ScriptFile> all, Recorded history, Set<String> env) {
        List<ScriptFile> here = new ArrayList<>();
        Map<String, String> elsewhere = new HashMap<>();
        boolean hasSquash = false;
        boolean hasRequirement = false;
        for (ScriptFile file : all) {
            boolean open = history.open().contains(file);
            if (open && !file.header().placement().env().include(env)) {
                elsewhere.put(file.id(), "it " + ELSEWHERE);
            } else {
                here.add(file);
                hasSquash |= Squashes.isOne(file, history);
                hasRequirement |= open && !file.header().placement().requires().isEmpty();
            }
        }
        Lineup lineup = new Lineup(here, elsewhere, Map.of(), Squashes.Cover.NONE);
        lineup = hasSquash ? Squashes.resolve(lineup, history) : lineup;
        return hasRequirement ? Requirements.sort(lineup, history) : lineup;
    }
}
