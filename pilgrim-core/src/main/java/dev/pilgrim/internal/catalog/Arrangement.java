package dev.pilgrim.internal.catalog;

import dev.pilgrim.internal.sql.Splitter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts that count for one database, in their order, once env, replaces and requires have had their say. */
public final class Arrangement {
    final List<Script> scripts;
    final Set<String> recorded;
    /** For each id that a squash stands for on this database, that squash. */
    final Map<String, Script> squashOf = new HashMap<>();

    final Map<Script, String> obstacles = new HashMap<>();
    final Set<Script> satisfied = new HashSet<>();
    final Set<String> squashedRows = new HashSet<>();
    private final List<Script> elsewhere = new ArrayList<>();

    /**
     * @param open the scripts that would run if no option spoke against it
     * @param recorded the ids in the history, a converted script's present id too
     * @param squashRows those of them that ran as a squash
     */
    public Arrangement(
            Collection<Script> all,
            Set<Script> open,
            Set<String> recorded,
            Set<String> squashRows,
            Set<String> env,
            Splitter.Lexers lexers) {
        this.scripts = new ArrayList<>();
        this.recorded = recorded;
        List<Script> squashes = new ArrayList<>();
        for (Script script : all) {
            if (open.contains(script) && !script.heading().placement().runsIn(env)) {
                elsewhere.add(script);
                continue;
            }
            scripts.add(script);
            if ((open.contains(script) || squashRows.contains(script.id()))
                    && script.heading().isSquash()) {
                squashes.add(script);
            }
        }
        if (!squashes.isEmpty()) {
            Squash.settleAll(squashes, this);
        }
        for (Script script : scripts) {
            if (open.contains(script)
                    && !script.heading().placement().requires().isEmpty()) {
                new Requirements(this, open, lexers).sort();
                break;
            }
        }
    }

    public List<Script> scripts() {
        return scripts;
    }

    /** The scripts for other environments. */
    public List<Script> elsewhere() {
        return elsewhere;
    }

    /** Whether it is a squash whose whole range this database has applied. */
    public boolean isSatisfied(Script script) {
        return satisfied.contains(script);
    }

    /** The ids in the history that need no file any more. */
    public Set<String> squashedRows() {
        return squashedRows;
    }

    /** Why it can have no place in the order, or null. */
    public @Nullable String obstacle(Script script) {
        return obstacles.get(script);
    }
}
