package dev.pilgrim.internal.catalog;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.script.Script;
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
    static final String ELSEWHERE = "is for another environment";

    final List<Script> scripts;
    final Set<String> recorded;
    final Set<String> unfinished;
    final Set<String> recordedSquashes;
    final Set<Script> open;
    private final Splitter.Lexers lexers;
    /** For each id that a squash stands for on this database, that squash. */
    final Map<String, Script> squashOf = new HashMap<>();

    final Map<Script, String> obstacles = new HashMap<>();
    final Set<Script> satisfied = new HashSet<>();
    final Set<String> squashedRows = new HashSet<>();
    final Map<String, String> leftOut = new HashMap<>();

    /**
     * What the history holds.
     *
     * @param ids all its ids, a converted script's present id too
     * @param unfinished those of them that are running or have failed
     * @param squashes those of them that ran as a squash
     */
    public record Recorded(Set<String> ids, Set<String> unfinished, Set<String> squashes) {}

    /** {@code open} are the scripts that would run if no option spoke against it. */
    public Arrangement(
            Collection<Script> all, Set<Script> open, Recorded history, Set<String> env, Splitter.Lexers lexers) {
        this.scripts = new ArrayList<>();
        this.recorded = history.ids();
        this.recordedSquashes = history.squashes();
        this.unfinished = history.unfinished();
        this.open = open;
        this.lexers = lexers;
        List<Script> squashes = new ArrayList<>();
        for (Script script : all) {
            if (open.contains(script) && !script.header().placement().runsIn(env)) {
                leaveOut(script, "it " + ELSEWHERE);
                continue;
            }
            scripts.add(script);
            if ((open.contains(script) || history.squashes().contains(script.id()))
                    && script.header().isSquash()) {
                squashes.add(script);
            }
        }
        if (!squashes.isEmpty()) {
            Squash.settleAll(squashes, this);
        }
        for (Script script : scripts) {
            if (open.contains(script) && !script.header().placement().requires().isEmpty()) {
                new Requirements(this).sort();
                break;
            }
        }
    }

    public List<Script> scripts() {
        return scripts;
    }

    /** The ids of the files that do not count for this database, each with the reason. */
    public Map<String, String> leftOut() {
        return leftOut;
    }

    boolean isIgnored(Script script) {
        try {
            return open.contains(script) && script.outline(lexers).ignoredBecause() != null;
        } catch (PilgrimException reportedForThatScript) {
            return false;
        }
    }

    void leaveOut(Script script, String reason) {
        leftOut.put(script.id(), reason);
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
