package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.location.Address;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * How a schema is to be dumped.
 *
 * @param address null for a DataSource
 * @param withDatabaseSettings whether the defaults of the database itself belong to the schema, since a script has changed them
 * @param lockTimeout zero for no limit
 * @param isStopped tells a dump program's caller to end it
 */
public record DumpOptions(
        @Nullable Address address,
        boolean withGrants,
        boolean withDatabaseSettings,
        Duration lockTimeout,
        BooleanSupplier isStopped) {}
