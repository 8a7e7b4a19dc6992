package dev.pilgrim.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One command of one release on one database: the model says what has to happen, and then the engine does it. */
final class Deployment {
    private final Random random;
    private final Release release;
    private final Model model;
    private final Database database;
    private final Pilgrim pilgrim;
    private final Pilgrim bystander;
    private boolean bystanderStarts;
    private Set<String> textsBeforeRedo = Set.of();
    private final Consumer<String> log;

    Deployment(Random random, Release release, Release other, Model model, Database database, Consumer<String> log) {
        this.random = random;
        this.release = release;
        this.model = model;
        this.database = database;
        this.log = log;
        this.pilgrim = database.pilgrim(release, model.isDev);
        this.bystander = database.pilgrim(other, model.isDev);
    }

    void play() throws SQLException {
        database.breakOnly("");
        int choice = random.nextInt(20);
        int steps = 1 + random.nextInt(2);
        if (choice < 8) {
            up(Integer.MAX_VALUE);
        } else if (choice < 10) {
            up(steps);
        } else if (choice < 12) {
            down("down " + steps, steps, () -> pilgrim.down(steps));
        } else if (choice < 13) {
            reset();
        } else if (choice < 15) {
            redo(steps);
        } else if (choice < 16) {
            baseline();
        } else {
            repair();
        }
        assertThat(database.counts()).isEqualTo(model.counts);
        Status status = pilgrim.status();
        assertThat(status.scripts(ScriptState.DRIFTED))
                .extracting(ScriptStatus::script)
                .isEqualTo(idsOf(model.drifted(release)));
        assertThat(status.scripts(ScriptState.MISSING))
                .extracting(ScriptStatus::script)
                .isEqualTo(idsOf(model.missing(release)));
    }

    /** Another release that could start before an up still can, whatever has become of that run. */
    private void requireBystanderStarts() {
        if (bystanderStarts) {
            bystander.validate();
        }
    }

    private List<String> ids(ScriptState state) {
        return pilgrim.status().scripts(state).stream()
                .map(ScriptStatus::script)
                .toList();
    }

    private static List<String> idsOf(List<Source> sources) {
        return sources.stream().map(Source::id).toList();
    }

    private boolean isInDisorder() {
        return !model.drifted(release).isEmpty() || !model.missing(release).isEmpty();
    }

    private boolean refuses(boolean expected, String command, Supplier<?> call) {
        log.accept(command + (expected ? ", refused" : ""));
        if (expected) {
            assertThatThrownBy(call::get)
                    .isInstanceOf(PilgrimException.class)
                    .isNotInstanceOf(ScriptFailedException.class);
        }
        return expected;
    }

    private void up(int steps) throws SQLException {
        if (refuses(isInDisorder() || model.isStranded(release), "up " + steps, () -> pilgrim.up(steps))) {
            return;
        }
        List<Source> due = new ArrayList<>(model.pending(release));
        due.addAll(model.dueRepeatables(release));
        bystanderStarts = !due.isEmpty() && bystander.status().verdict() == Verdict.UP_TO_DATE;
        if (steps == Integer.MAX_VALUE && !due.isEmpty() && random.nextInt(4) == 0) {
            kill(due);
        } else {
            apply(due.subList(0, Math.min(steps, due.size())), () -> pilgrim.up(steps));
        }
        requireBystanderStarts();
    }

    private void kill(List<Source> due) throws SQLException {
        int at = 1 + random.nextInt(20 + 10 * due.size());
        log.accept("  killed at " + at);
        Throwable failure = catchThrowable(database.dying(release, model.isDev, at, random.nextBoolean())::up);
        assertThat(failure == null || failure instanceof PilgrimException)
                .as("%s", failure)
                .isTrue();
        requireBystanderStarts();
        pilgrim.up();
        due.forEach(source -> applied(source, statementsOf(source)));
    }

    private void apply(List<Source> due, Supplier<RunResult> command) throws SQLException {
        if (due.isEmpty() || random.nextInt(4) > 0) {
            assertThat(command.get().scripts()).isEqualTo(idsOf(due));
            due.forEach(source -> applied(source, statementsOf(source)));
            return;
        }
        Source failing = due.get(random.nextInt(due.size()));
        Source gate = failing.parts().get(random.nextInt(failing.parts().size()));
        log.accept("  fails in " + gate.id());
        database.breakOnly(gate.id() + " up");
        assertThatThrownBy(command::get)
                .isInstanceOfSatisfying(
                        ScriptFailedException.class,
                        failure -> assertThat(failure.script()).isEqualTo(failing.id()));
        database.breakOnly("");
        due.subList(0, due.indexOf(failing)).forEach(source -> applied(source, statementsOf(source)));
        requireBystanderStarts();
        recover(failing, gate);
    }

    private static List<String> statementsOf(Source source) {
        return source.parts().stream()
                .flatMap(part -> Source.UP.stream().map(part::statement))
                .toList();
    }

    private void applied(Source source, List<String> statements) {
        statements.forEach(model::count);
        if (source.isRepeatable()) {
            model.repeatableVersions.put(source.id(), source.version());
            model.repeatableTexts.add(source.statement(""));
            textsBeforeRedo.stream()
                    .filter(text -> text.startsWith(source.id()))
                    .forEach(model.repeatableTexts::add);
        } else {
            model.applied.add(source);
        }
    }

    /** How much of a squash stays depends on the database, but it is always a beginning that ends before the gate. */
    private void recover(Source failing, Source gate) throws SQLException {
        List<String> statements = statementsOf(failing);
        Map<String, Integer> counts = database.counts();
        int beforeGate = statements.indexOf(gate.statement("second"));
        int done = !failing.isSquash()
                ? (failing.atomic() ? 0 : beforeGate)
                : (int) statements.subList(0, beforeGate).stream()
                        .takeWhile(name -> counts.getOrDefault(name, 0) > model.counts.getOrDefault(name, 0))
                        .count();
        statements.subList(0, done).forEach(model::count);
        assertThat(counts).isEqualTo(model.counts);
        assertThat(ids(ScriptState.FAILED)).isEqualTo(done == 0 ? List.of() : List.of(failing.id()));
        if (done == 0) {
            return;
        }
        refuses(true, "  down", pilgrim::down);
        int way = random.nextInt(3);
        log.accept("  " + List.of("goes on", "rerun", "mark as applied").get(way));
        if (way == 0) {
            assertThat(pilgrim.up(1).scripts()).containsExactly(failing.id());
            applied(failing, statements.subList(done, statements.size()));
        } else if (way == 1) {
            pilgrim.repair(Repair.RERUN);
        } else {
            pilgrim.repair(Repair.MARK_APPLIED);
            applied(failing, List.of());
        }
    }

    private List<Source> newest(int count) {
        List<Source> rows = new ArrayList<>(model.applied);
        Collections.reverse(rows);
        return rows.subList(0, Math.min(count, rows.size()));
    }

    private void reverted(Source row) {
        Source text =
                model.drifted(release).contains(row) ? row : release.sources().getOrDefault(row.id(), row);
        text.parts().forEach(part -> model.count(part.statement("down")));
        model.remove(row);
    }

    /** A Java migration has no stored text, and a squash is not reverted as one step among others. */
    private boolean cannotRevert(List<Source> rows, int steps) {
        return rows.stream()
                .anyMatch(row -> (row.isSquash() && steps != Integer.MAX_VALUE)
                        || (row.isJava()
                                && (!release.sources().containsKey(row.id())
                                        || model.drifted(release).contains(row))));
    }

    private boolean refusesDown(int steps) {
        return !model.drifted(release).isEmpty()
                || !model.onTop(release).containsAll(model.missing(release))
                || cannotRevert(newest(steps), steps);
    }

    private void down(String name, int steps, Supplier<RunResult> command) throws SQLException {
        if (refuses(refusesDown(steps), name, command)) {
            return;
        }
        List<Source> rows = newest(steps);
        Source failing = rows.isEmpty() || random.nextInt(5) > 0 || steps == Integer.MAX_VALUE
                ? null
                : rows.get(random.nextInt(rows.size()));
        if (failing == null || failing.isSquash()) {
            assertThat(command.get().scripts()).isEqualTo(idsOf(rows));
            rows.forEach(this::reverted);
        } else {
            log.accept("  fails in " + failing.id());
            database.breakOnly(failing.id() + " down");
            assertThatThrownBy(command::get).isInstanceOf(ScriptFailedException.class);
            rows.subList(0, rows.indexOf(failing)).forEach(this::reverted);
        }
    }

    private void reset() throws SQLException {
        boolean runs = !refusesDown(Integer.MAX_VALUE);
        down("reset", Integer.MAX_VALUE, pilgrim::reset);
        if (runs) {
            model.forgetRepeatables();
        }
    }

    private void redo(int steps) throws SQLException {
        List<Source> rows = newest(steps);
        Model after = new Model(model.isDev);
        after.applied.addAll(model.applied);
        after.applied.removeAll(rows);
        List<Source> again = new ArrayList<>(after.pending(release).stream()
                .filter(source -> idsOf(rows).contains(source.id()))
                .toList());
        boolean refused = !rows.containsAll(model.drifted(release))
                || !model.missing(release).isEmpty()
                || again.size() < rows.size()
                || after.isStranded(release)
                || cannotRevert(rows, steps)
                || after.pending(release).stream()
                        .anyMatch(other -> !again.contains(other)
                                && again.stream()
                                        .anyMatch(source -> source.requires().contains(other.id())));
        if (refuses(refused, "redo " + steps, () -> pilgrim.redo(steps))) {
            return;
        }
        if (!rows.isEmpty()) {
            rows.forEach(this::reverted);
            textsBeforeRedo = Set.copyOf(model.repeatableTexts);
            List<Source> due = model.dueRepeatables(release);
            List<Source> redone = release.repeatables().stream()
                    .filter(source -> due.contains(source)
                            || Objects.equals(model.repeatableVersions.get(source.id()), source.version()))
                    .toList();
            if (model.withoutFile(release).isEmpty()) {
                model.forgetRepeatables();
            }
            for (Source source : redone) {
                model.repeatableVersions.remove(source.id());
                model.repeatableTexts.removeIf(text -> text.startsWith(source.id()));
            }
            again.addAll(redone);
        }
        apply(again, () -> pilgrim.redo(steps));
    }

    private void baseline() {
        if (!refuses(isInDisorder() || model.isStranded(release), "baseline", pilgrim::baseline)) {
            List<Source> due = model.pending(release);
            assertThat(pilgrim.baseline()).isEqualTo(idsOf(due));
            model.applied.addAll(due);
        }
    }

    private void repair() {
        log.accept("accept drift");
        assertThat(pilgrim.repair(Repair.ACCEPT_DRIFT)).hasSameSizeAs(model.drifted(release));
        for (Source row : model.drifted(release)) {
            if (release.sources().containsKey(row.id())) {
                model.acceptedAs.remove(row.id());
                model.applied.set(model.applied.indexOf(row), release.sources().get(row.id()));
            } else {
                model.acceptedAs.put(
                        row.id(), release.knownAs(row.id()).orElseThrow().version());
            }
        }
        List<Source> missing = model.missing(release);
        if (missing.stream().anyMatch(Source::isSquash)) {
            return;
        }
        if (random.nextBoolean()) {
            log.accept("forget");
            assertThat(pilgrim.repair(Repair.FORGET)).hasSameSizeAs(missing);
            missing.forEach(model::remove);
        } else {
            log.accept("keep");
            missing.forEach(row -> pilgrim.repair(Repair.KEEP, row.id()));
            model.kept.addAll(idsOf(missing));
        }
    }
}
