package dev.pilgrim.internal.catalog;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.text.Excerpt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds each open script back until all that it requires have had their turn. */
final class Requirements {
    private final Arrangement arrangement;
    private final Map<String, Script> byId = new HashMap<>();
    private final Set<Script> placed = new LinkedHashSet<>();

    Requirements(Arrangement arrangement) {
        this.arrangement = arrangement;
        byId.putAll(arrangement.squashOf);
        arrangement.scripts.forEach(script -> byId.put(script.id(), script));
    }

    void sort() {
        List<Script> waiting = new ArrayList<>();
        for (Script script : arrangement.scripts) {
            waiting.add(script);
            for (int i = 0; i < waiting.size(); i++) {
                if (firstUnmet(waiting.get(i)) == null) {
                    placed.add(waiting.remove(i));
                    i = -1;
                }
            }
        }
        waiting.forEach(script -> arrangement.obstacles.put(script, chain(script)));
        arrangement.scripts.clear();
        arrangement.scripts.addAll(placed);
        arrangement.scripts.addAll(waiting);
    }

    private @Nullable String firstUnmet(Script script) {
        for (String id :
                arrangement.open.contains(script) ? script.header().placement().requires() : List.<String>of()) {
            Script required = byId.get(id);
            if (required == null
                    ? !arrangement.recorded.contains(id)
                    : !placed.contains(required) || flaw(required, script) != null) {
                return id;
            }
        }
        return null;
    }

    /** Why a script that is here can still not come first, or null. */
    private @Nullable String flaw(Script required, Script script) {
        if (required.role() == Role.REPEATABLE && script.role() != Role.REPEATABLE) {
            return "is repeatable and so runs last";
        }
        return arrangement.isIgnored(required) ? "lacks a marker" : null;
    }

    private String chain(Script start) {
        StringBuilder chain = new StringBuilder("it");
        Set<Script> seen = new HashSet<>();
        for (Script script = start; seen.add(script); ) {
            String id = requireNonNull(firstUnmet(script));
            chain.append(script == start ? "" : ", which").append(" requires ").append(Excerpt.line(id, 600));
            Script required = byId.get(id);
            if (required == null) {
                return chain
                        + (arrangement.leftOut.containsKey(id)
                                ? ", which " + Arrangement.ELSEWHERE
                                : ", which is no script here, and no Java migration on the class path");
            } else if (flaw(required, script) != null) {
                return chain + ", which " + flaw(required, script);
            }
            script = required;
        }
        return chain + ", which closes a cycle";
    }
}
