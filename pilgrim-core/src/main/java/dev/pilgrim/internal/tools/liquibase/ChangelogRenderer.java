package dev.pilgrim.internal.tools.liquibase;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner.Rendering;
import dev.pilgrim.internal.tools.replay.ComparisonDatabase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Runs the changelog with Liquibase under enough sets of contexts to see each changeset, and merges the results. */
final class ChangelogRenderer {
    private final ChangelogRunner runner;
    private final ChangelogRunner.Source source;
    private final ComparisonDatabase scratch;
    private final List<RenderedChangeset> changesets = new ArrayList<>();
    private final Map<Integer, Set<String>> firstSeenUnder = new HashMap<>();
    private final ProblemReport problems = new ProblemReport(Effect.NOTHING_WRITTEN);

    /** The sets of contexts under which Liquibase ran to the end. */
    final List<Set<String>> complete = new ArrayList<>();

    /** The sets of contexts under which Liquibase failed, each with its error. */
    final Map<Set<String>, String> failed = new LinkedHashMap<>();

    final Set<String> contexts = new TreeSet<>();
    final Set<String> parameters = new TreeSet<>();
    final Set<String> emptyFolders = new TreeSet<>();
    boolean hasPreconditions;

    ChangelogRenderer(ChangelogRunner runner, ChangelogRunner.Source source, ComparisonDatabase scratch) {
        this.runner = runner;
        this.source = source;
        this.scratch = scratch;
    }

    /** Returns all changesets. Each changeset that is not left out has a result. */
    List<RenderedChangeset> render(Set<String> env) throws SQLException {
        run(env);
        run(Set.of());
        for (String context : List.copyOf(contexts)) {
            run(Set.of(context));
        }
        for (int i = 0; i < changesets.size(); i++) {
            for (Set<String> active : ContextTranslator.satisfying(changesets.get(i))) {
                if (isUnseen(changesets.get(i))) {
                    run(active);
                }
            }
        }
        if (complete.isEmpty() || changesets.stream().anyMatch(this::isUncovered)) {
            run(Set.copyOf(contexts));
        }
        problems.throwIfAny();
        requireAllSeen();
        return changesets.stream()
                .map(changeset ->
                        isUnseen(changeset) ? changeset.leftOutBecause("its contexts rule each other out") : changeset)
                .toList();
    }

    private static boolean isUnseen(RenderedChangeset changeset) {
        return changeset.result() == null && changeset.leftOut().isEmpty();
    }

    private boolean isUncovered(RenderedChangeset changeset) {
        return isUnseen(changeset) && !ContextTranslator.satisfying(changeset).isEmpty();
    }

    private void run(Set<String> active) throws SQLException {
        if (complete.contains(active) || failed.containsKey(active)) {
            return;
        }
        List<Rendering> made = new ArrayList<>();
        Exception failure = scratch.run(connection -> made.add(runner.render(source, active, connection)));
        if (failure != null) {
            throw failure instanceof PilgrimException known
                    ? known
                    : NOTHING_WRITTEN.failure(
                            "Liquibase cannot read " + source.changelog() + ": "
                                    + Excerpt.block(String.valueOf(failure.getMessage()), 2000),
                            "Check the changelog. Its paths start at the folder in `directory` (--dir), or on the class path.",
                            failure);
        }
        Rendering rendering = made.get(0);
        rendering
                .variables()
                .forEach(name -> problems.add(
                        "the changelog takes ${" + name
                                + "} from this machine or its scratch database, and the scripts would keep that value",
                        "Give it as a placeholder, here and wherever the scripts run."));
        problems.throwIfAny();
        contexts.addAll(rendering.contexts());
        rendering.changesets().forEach(changeset -> contexts.addAll(changeset.contexts()));
        parameters.addAll(rendering.parameters());
        emptyFolders.addAll(rendering.emptyFolders());
        hasPreconditions |= rendering.hasPreconditions();
        join(rendering, active);
    }

    private void join(Rendering rendering, Set<String> active) {
        List<RenderedChangeset> seen = rendering.changesets();
        if (complete.isEmpty() && failed.isEmpty()) {
            seen.forEach(changeset -> changesets.add(changeset.with(null)));
        } else if (!seen.stream()
                .map(RenderedChangeset::id)
                .toList()
                .equals(changesets.stream().map(RenderedChangeset::id).toList())) {
            throw NOTHING_WRITTEN.failure(
                    "The changelog has other changesets " + under(active) + ".",
                    "Put the context on the include, and not on a property that names its file.");
        }
        if (rendering.failure() != null) {
            failed.put(active, rendering.failure());
            return;
        }
        complete.add(active);
        for (int i = 0; i < seen.size(); i++) {
            RenderedChangeset.Result known = changesets.get(i).result();
            RenderedChangeset.Result result = seen.get(i).result();
            if (result != null && known == null) {
                changesets.set(i, seen.get(i));
                firstSeenUnder.put(i, active);
            } else if (result != null
                    && known != null
                    && !TimeLiteralDetector.without(known.toString())
                            .equals(TimeLiteralDetector.without(result.toString()))) {
                problems.add(
                        seen.get(i).id() + " gives other SQL " + under(active) + " than "
                                + under(requireNonNull(firstSeenUnder.get(i))),
                        "A script has one text. If a property depends on the context, give it as a placeholder. If a precondition or a modifySql does,"
                                + " write one changeset for each context.");
            }
        }
    }

    private void requireAllSeen() {
        RenderedChangeset unseen =
                changesets.stream().filter(this::isUncovered).findFirst().orElse(null);
        if (unseen == null && !complete.isEmpty()) {
            return;
        }
        String reason = failed.entrySet().stream()
                .filter(run -> unseen == null || unseen.runsUnder().test(run.getKey()))
                .map(run -> "Liquibase's own run fails on the scratch database"
                        + (contexts.isEmpty() ? "" : ", " + under(run.getKey())) + ": "
                        + Excerpt.block(run.getValue(), 2000))
                .findFirst()
                .orElseGet(() -> "Liquibase does not run "
                        + requireNonNull(unseen).id() + ", which may stand twice in the changelog.");
        throw NOTHING_WRITTEN.failure(
                reason,
                "Give the scratch database what the changelog expects, such as extensions, roles and a character set. Give each parameter as a placeholder,"
                        + " and the contexts that you use in `env`. If later changesets need what a customChange has made, write that one as SQL.");
    }

    static String under(Set<String> active) {
        return active.isEmpty()
                ? "under no context"
                : "under the context " + String.join(" and ", new TreeSet<>(active));
    }
}
