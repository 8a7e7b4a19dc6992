package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.location.Address;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The options of a schema dump.
 *
 * @param address the database's address, or null if the connection comes from a DataSource
 * @param withDatabaseSettings whether to include the database's own default settings, because a script has changed
 *     them
 * @param lockTimeout zero for no limit
 * @param isStopped returns true when a running dump program must be ended
 */
public record DumpOptions(
        @Nullable Address address,
        boolean withGrants,
        boolean withDatabaseSettings,
        Duration lockTimeout,
        BooleanSupplier isStopped) {}
