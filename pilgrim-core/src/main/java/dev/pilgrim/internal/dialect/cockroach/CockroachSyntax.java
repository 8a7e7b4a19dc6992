package dev.pilgrim.internal.dialect.cockroach;

import dev.pilgrim.internal.dialect.postgres.PostgresSyntax;
import dev.pilgrim.internal.migration.builder.KeySpec;

/** The schema builder's SQL for CockroachDB, where a key is an index of its table. */
final class CockroachSyntax extends PostgresSyntax {
    @Override
    protected String dropPrimaryKey(String table, String key) {
        throw cannot("leave a table without a primary key");
    }

    @Override
    protected String addPrimaryKey(String table, KeySpec key) {
        throw cannot("add a primary key and take it back");
    }

    /**
     * Drops the key's index without CASCADE, which would also drop the foreign keys that need it. The server reports an
     * error if there are any.
     */
    @Override
    protected String dropUniqueKey(String table, String key) {
        return dropIndex(table, key);
    }

    /** Creates the key as a unique index, which can be dropped without CASCADE. */
    @Override
    protected String addUniqueKey(String table, KeySpec key) {
        return createIndex("UNIQUE INDEX", table, key);
    }

    @Override
    protected String dropIndex(String table, String index) {
        return "DROP INDEX " + name(table) + "@" + name(index);
    }
}
