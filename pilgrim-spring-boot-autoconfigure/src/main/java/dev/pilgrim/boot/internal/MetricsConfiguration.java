package dev.pilgrim.boot.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.boot.PilgrimProperties;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Defines the Micrometer meters. To keep cardinality low, the only tags are the target and the state, never a script or
 * a schema.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
public final class MetricsConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "pilgrimMetrics")
    MeterBinder pilgrimMetrics(
            ObjectProvider<CachingStatusReader> reader,
            RunReporter reporter,
            PilgrimProperties properties,
            ListableBeanFactory beans) {
        // Gets the names without creating the targets, since a target's DataSource may itself need the meter registry.
        Set<String> names = new LinkedHashSet<>(properties.getTargets().keySet());
        String[] pilgrims = beans.getBeanNamesForType(Pilgrim.class, true, false);
        names.addAll(pilgrims.length == 1 ? List.of(Target.DEFAULT) : List.of(pilgrims));
        return registry -> names.forEach(name -> bind(registry, name, reader, reporter.totalsOf(name)));
    }

    private static void bind(
            MeterRegistry registry,
            String target,
            ObjectProvider<CachingStatusReader> reader,
            RunReporter.Totals totals) {
        for (ScriptState state : ScriptState.values()) {
            Gauge.builder("pilgrim.scripts", () -> count(reader.getObject(), target, state))
                    .description("Scripts in each state")
                    .tags("target", target, "state", state.name().toLowerCase(Locale.ROOT))
                    .register(registry);
        }
        background(
                registry,
                target,
                reader,
                "done",
                "Share of the rows that the background work has passed",
                MetricsConfiguration::shareDone);
        background(
                registry,
                target,
                reader,
                "rate",
                "Rows a second",
                all -> all.stream().mapToDouble(WorkProgress::rowsPerSecond).sum());
        background(
                registry,
                target,
                reader,
                "seconds.left",
                "Time that the batches still need at this rate",
                MetricsConfiguration::secondsLeft);
        for (WorkProgress.Activity activity : WorkProgress.Activity.values()) {
            Gauge.builder(
                            "pilgrim.background.scripts",
                            () -> progress(reader.getObject(), target).stream()
                                    .filter(work -> work.activity() == activity)
                                    .count())
                    .description("Background scripts by what happens to them")
                    .tags("target", target, "activity", activity.name().toLowerCase(Locale.ROOT))
                    .register(registry);
        }
        timer(registry, "pilgrim.run", "Runs, also those with nothing to do", target, totals.runs());
        timer(registry, "pilgrim.script", "Scripts applied or reverted", target, totals.scripts());
        timer(registry, "pilgrim.lock.wait", "Waits for the migration lock", target, totals.lockWaits());
        FunctionCounter.builder("pilgrim.failures", totals.failures(), AtomicLong::doubleValue)
                .description("Runs that failed")
                .tag("target", target)
                .register(registry);
    }

    private static void background(
            MeterRegistry registry,
            String target,
            ObjectProvider<CachingStatusReader> reader,
            String name,
            String description,
            ToDoubleFunction<List<WorkProgress>> value) {
        Gauge.builder("pilgrim.background." + name, () -> value.applyAsDouble(progress(reader.getObject(), target)))
                .description(description)
                .tag("target", target)
                .register(registry);
    }

    private static List<WorkProgress> progress(CachingStatusReader reader, String target) {
        return reader.cached().stream()
                .filter(reading -> reading.target().equals(target))
                .map(StatusReading::status)
                .filter(Objects::nonNull)
                .flatMap(status -> status.scripts(ScriptState.BACKGROUND).stream())
                .map(ScriptStatus::progress)
                .filter(Objects::nonNull)
                .toList();
    }

    private static double shareDone(List<WorkProgress> all) {
        double rows =
                all.stream().mapToDouble(work -> Math.max(work.rowsTotal(), 1)).sum();
        return all.isEmpty()
                ? 1
                : all.stream()
                                .mapToDouble(work -> work.shareDone() * Math.max(work.rowsTotal(), 1))
                                .sum()
                        / rows;
    }

    private static double secondsLeft(List<WorkProgress> all) {
        double rate = all.stream().mapToDouble(WorkProgress::rowsPerSecond).sum();
        return all.isEmpty()
                ? 0
                : rate == 0
                        ? Double.NaN
                        : all.stream()
                                        .mapToDouble(work -> work.rowsTotal() - work.rowsDone())
                                        .sum()
                                / rate;
    }

    private static double count(CachingStatusReader reader, String target, ScriptState state) {
        List<StatusReading> readings = reader.cached().stream()
                .filter(reading -> reading.target().equals(target))
                .toList();
        return readings.stream().anyMatch(reading -> reading.status() == null)
                ? Double.NaN
                : (double) HealthReport.count(readings, state);
    }

    private static void timer(
            MeterRegistry registry, String name, String description, String target, RunReporter.Total total) {
        FunctionTimer.builder(
                        name,
                        total,
                        sum -> sum.count().get(),
                        sum -> sum.nanos().doubleValue(),
                        TimeUnit.NANOSECONDS)
                .description(description)
                .tag("target", target)
                .register(registry);
    }
}
