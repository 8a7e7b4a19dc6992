package dev.pilgrim.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One command of one release on one database: the model says what has to happen, and then the engine does it. */
final class Deployment {
    private final Random random;
    private final Release release;
    private final Model model;
    private final Database database;
    private final Pilgrim pilgrim;
    private final Consumer<String> log;

    Deployment(Random random, Release release, Model model, Database database, Consumer<String> log) {
        this.random = random;
        this.release = release;
        this.model = model;
        this.database = database;
        this.log = log;
        this.pilgrim = database.builder()
                .directory(release.files().location())
                .env(model.isDev ? "dev" : "prod")
                .build();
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
        assertThat(ids(ScriptState.DRIFTED)).isEqualTo(idsOf(model.drifted(release)));
        assertThat(ids(ScriptState.MISSING)).isEqualTo(idsOf(model.missing(release)));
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
        List<String> ahead = model.withoutFile(release).isEmpty() ? List.of() : ids(ScriptState.AHEAD);
        model.changedRepeatables(release).stream()
                .filter(source -> !ahead.contains(source.id()))
                .forEach(due::add);
        apply(due.subList(0, Math.min(steps, due.size())), () -> pilgrim.up(steps));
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
        model.repeatableVersions.remove(failing.id());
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
        row.parts().forEach(part -> model.count(part.statement("down")));
        model.applied.remove(row);
    }

    private void down(String name, int steps, Supplier<RunResult> command) throws SQLException {
        if (refuses(isInDisorder(), name, command)) {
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
        boolean runs = !isInDisorder();
        down("reset", Integer.MAX_VALUE, pilgrim::reset);
        if (runs) {
            model.repeatableVersions.clear();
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
                || after.isStranded(release);
        if (refuses(refused, "redo " + steps, () -> pilgrim.redo(steps))) {
            return;
        }
        if (!rows.isEmpty()) {
            rows.forEach(this::reverted);
            model.repeatableVersions.clear();
            again.addAll(release.repeatables());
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
        model.applied.replaceAll(row -> release.sources().getOrDefault(row.id(), row));
        List<Source> missing = model.missing(release);
        if (missing.stream().noneMatch(Source::isSquash)) {
            log.accept("forget");
            assertThat(pilgrim.repair(Repair.FORGET)).hasSameSizeAs(missing);
            model.applied.removeAll(missing);
        }
    }
}
