package dev.pilgrim.internal.dialect.common.sandbox;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Analyzes statements in the order in which they run, and finds those that would change something outside the scratch
 * database.
 */
public final class SandboxAnalyzer {
    private final ExternalEffectRules effectRules;
    private final SqlWalker walker;
    private List<Visit> visits = new ArrayList<>();
    private @Nullable String reach;
    private @Nullable SqlStatement last;

    public SandboxAnalyzer(ExternalEffectRules effectRules, Splitter.Lexers lexers) {
        this.effectRules = effectRules;
        walker = new SqlWalker(lexers, ExistingSchema.NONE);
        startSection();
    }

    public void startSection() {
        walker.startSection(false, visit -> {
            visits.add(visit);
            String found = reach == null ? effectRules.reach(visit, walker.schema()) : null;
            for (int i = visit.through().size() - 1; found != null && i >= 0; i--) {
                found += " through " + ExternalEffectRules.shown(visit.through().get(i));
            }
            reach = found == null ? reach : found;
        });
    }

    /**
     * Returns everything that the statement may do. Repeated calls for the same statement in a row analyze it only
     * once.
     */
    public List<Visit> visitsOf(SqlStatement statement) {
        if (last == null || !statement.tokens().equals(last.tokens())) {
            last = statement;
            visits = new ArrayList<>();
            reach = null;
            walker.walk(statement);
        }
        return visits;
    }

    /** Describes the statement's effect outside the scratch database, or returns null if there is none. */
    public @Nullable String reach(SqlStatement statement) {
        visitsOf(statement);
        return reach;
    }

    /** Returns everything that a call of the routine may do. */
    public List<Visit> visitsOfCall(Name routine) {
        List<Visit> ofStatement = visits;
        String reachOfStatement = reach;
        List<Visit> ofCall = new ArrayList<>();
        visits = ofCall;
        walker.walkUses(ObjectKind.FUNCTION, routine, requireNonNull(last));
        visits = ofStatement;
        reach = reachOfStatement;
        return ofCall;
    }

    /**
     * Describes an outside effect that a later use of the routines, tables and views created so far could have. Returns
     * null if there is none.
     */
    public @Nullable String reachOfLaterUse() {
        for (ObjectKind kind : List.of(ObjectKind.FUNCTION, ObjectKind.TABLE)) {
            for (SchemaTracker.Match match : walker.schema().allIn(kind, Name.UNKNOWN)) {
                if (match.object().origin().creation() != null) {
                    reach = null;
                    walker.walkUses(kind, match.name(), requireNonNull(last));
                    if (reach != null) {
                        return ExternalEffectRules.shown(match.name()) + " " + reach;
                    }
                }
            }
        }
        return null;
    }
}
