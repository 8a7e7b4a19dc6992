package dev.pilgrim.internal.run.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.guard.WarningPolicy;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.RunPolicy;
import dev.pilgrim.internal.run.connection.Connector;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Checksum;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All settings of one {@code Pilgrim} instance. */
public record Configuration(
        Connector connector,
        Sources sources,
        LocationSettings location,
        @Nullable String adoptTable,
        ToolSettings tools,
        Pooler pooler,
        RunPolicy policy,
        WarningPolicy warnings,
        Timeouts limits,
        List<PilgrimListener> listeners,
        @Nullable ReplaySandbox sandbox,
        @Nullable Supplier<String> runIds) {

    /** The prefix of the id of each run on a scratch database. No other run id starts with it. */
    public static final String REPLAY_RUN = "s";

    @Override
    public String toString() {
        return "Setup for " + table();
    }

    public @Nullable String schema() {
        return location.schema();
    }

    public @Nullable String scratchUrl() {
        return tools.scratchUrl();
    }

    public String table() {
        return location.table();
    }

    public SecretMasker secrets() {
        return new SecretMasker(connector.passwords(), sources.placeholders());
    }

    public Configuration withoutListeners() {
        return new Configuration(
                connector,
                sources,
                location,
                adoptTable,
                tools,
                pooler,
                policy,
                warnings,
                limits,
                List.of(),
                sandbox,
                runIds);
    }

    /**
     * Returns a configuration that runs the same scripts on a scratch database, without the checks and listeners of a
     * real run.
     */
    public Configuration onScratch(String url) {
        return new Configuration(
                new Connector(null, ConnectionSettings.ofUrl(url), sources.loader(), Duration.ZERO, Map.of())
                        .forLayout(sources.layout()),
                sources.onScratch(),
                location.withHistoryIn(null),
                null,
                new ToolSettings(null, tools.grants(), null),
                Pooler.AUTO,
                RunPolicy.lenient(),
                new WarningPolicy(false),
                limits,
                List.of(),
                null,
                () -> REPLAY_RUN + UUID.randomUUID().toString().replace("-", "").substring(1));
    }

    public Configuration at(LocationSettings other) {
        return new Configuration(
                connector,
                sources,
                other,
                adoptTable,
                tools,
                pooler,
                policy,
                warnings,
                limits,
                listeners,
                sandbox,
                runIds);
    }

    Configuration with(Timeouts other) {
        return new Configuration(
                connector,
                sources,
                location,
                adoptTable,
                tools,
                pooler,
                policy,
                warnings,
                other,
                listeners,
                sandbox,
                runIds);
    }

    /** Returns a configuration that leaves nothing to the background, for a database that nobody uses yet. */
    public Configuration withoutBackground() {
        return new Configuration(
                connector,
                sources,
                location,
                adoptTable,
                tools,
                pooler,
                policy.withoutBackground(),
                warnings,
                limits,
                listeners,
                sandbox,
                runIds);
    }

    /** Returns the tool call that this configuration belongs to. */
    public ToolCall call() {
        return requireNonNull(limits.call());
    }

    public Configuration behind(ReplaySandbox other) {
        return new Configuration(
                connector,
                sources,
                location,
                adoptTable,
                tools,
                pooler,
                policy,
                warnings,
                limits,
                listeners,
                other,
                runIds);
    }

    /**
     * Returns the configuration for one tenant's schema. The n-th run in each schema of one call gets the same id, so
     * that a deploy can be reverted as a whole.
     */
    public Configuration forTenant(String schema, String call) {
        AtomicInteger runs = new AtomicInteger();
        return new Configuration(
                connector,
                sources,
                location.inSchema(schema, LocationSettings.Naming.TENANT),
                adoptTable,
                tools,
                pooler,
                policy,
                warnings,
                limits,
                listeners,
                sandbox,
                () -> "t"
                        + Checksum.of((call + runs.incrementAndGet()).getBytes(UTF_8))
                                .substring(0, 31));
    }
}
