package dev.pilgrim.internal.run.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.dialect.Fence;
import dev.pilgrim.internal.dialect.common.location.PlaceSettings;
import dev.pilgrim.internal.guard.Doubts;
import dev.pilgrim.internal.migration.files.Sources;
import dev.pilgrim.internal.plan.Policy;
import dev.pilgrim.internal.run.connection.Connector;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.sql.text.Checksum;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All that one {@code Pilgrim} is configured with. */
public record Configuration(
        Connector connector,
        Sources sources,
        PlaceSettings place,
        @Nullable String adoptTable,
        ToolSettings tools,
        Pooler pooler,
        Policy policy,
        Doubts doubts,
        Limits limits,
        List<PilgrimListener> listeners,
        @Nullable Fence fence,
        @Nullable Supplier<String> runIds) {

    /** Starts the id of each run on a scratch database, and of no other run. */
    public static final String REPLAY_RUN = "s";

    @Override
    public String toString() {
        return "Setup for " + table();
    }

    public @Nullable String schema() {
        return place.schema();
    }

    public @Nullable String scratchUrl() {
        return tools.scratchUrl();
    }

    public String table() {
        return place.table();
    }

    public Secrets secrets() {
        return new Secrets(connector.passwords(), sources.placeholders());
    }

    public Configuration withoutListeners() {
        return new Configuration(
                connector, sources, place, adoptTable, tools, pooler, policy, doubts, limits, List.of(), fence, runIds);
    }

    /** The same scripts for a scratch database, with nothing that a run on the real one checks or tells. */
    public Configuration onScratch(String url) {
        return new Configuration(
                new Connector(null, ConnectionSettings.ofUrl(url), sources.loader(), Duration.ZERO, Map.of())
                        .forLayout(sources.layout()),
                sources.onScratch(),
                place.withHistoryIn(null),
                null,
                new ToolSettings(null, tools.grants(), null),
                Pooler.AUTO,
                Policy.lenient(),
                new Doubts(false),
                limits,
                List.of(),
                null,
                () -> REPLAY_RUN + UUID.randomUUID().toString().replace("-", "").substring(1));
    }

    public Configuration at(PlaceSettings other) {
        return new Configuration(
                connector, sources, other, adoptTable, tools, pooler, policy, doubts, limits, listeners, fence, runIds);
    }

    Configuration with(Limits other) {
        return new Configuration(
                connector, sources, place, adoptTable, tools, pooler, policy, doubts, other, listeners, fence, runIds);
    }

    /** The call of a tool that this configuration was made for. */
    public ToolCall call() {
        return requireNonNull(limits.call());
    }

    public Configuration behind(Fence other) {
        return new Configuration(
                connector, sources, place, adoptTable, tools, pooler, policy, doubts, limits, listeners, other, runIds);
    }

    /** The n-th run in each schema of one call gets the same id, so that a deploy can be reverted as a whole. */
    public Configuration forTenant(String schema, String call) {
        AtomicInteger runs = new AtomicInteger();
        return new Configuration(
                connector,
                sources,
                place.inSchema(schema, PlaceSettings.Naming.TENANT),
                adoptTable,
                tools,
                pooler,
                policy,
                doubts,
                limits,
                listeners,
                fence,
                () -> "t"
                        + Checksum.of((call + runs.incrementAndGet()).getBytes(UTF_8))
                                .substring(0, 31));
    }
}
