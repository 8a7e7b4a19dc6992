package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.sql.Quoting;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How Pilgrim's own tables are replicated in a ClickHouse cluster. With a separate history on each node, every script
 * would run once per node.
 */
record Replication(String onCluster, @Nullable String path) {
    static Replication of(Map<String, String> options) {
        String cluster = options.get(ClickHouseDialect.CLUSTER);
        return new Replication(
                cluster == null ? "" : " ON CLUSTER " + Quoting.escaped(cluster, '\''),
                // Without {shard} in the path, all shards share one history.
                options.getOrDefault(
                        ClickHouseDialect.REPLICATION_PATH, cluster == null ? null : "/clickhouse/pilgrim/{uuid}"));
    }

    String engine() {
        return path == null
                ? "MergeTree"
                : "ReplicatedMergeTree(" + Quoting.escaped(path, '\'') + ", '{shard}-{replica}')";
    }
}
