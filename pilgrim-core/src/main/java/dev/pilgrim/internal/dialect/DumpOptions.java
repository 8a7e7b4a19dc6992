package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.place.Address;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * How a schema is to be dumped.
 *
 * @param address null for a DataSource
 * @param lockTimeout zero for no limit
 * @param isStopped tells a dump program's caller to end it
 */
public record DumpOptions(
        @Nullable Address address, boolean withGrants, Duration lockTimeout, BooleanSupplier isStopped) {}
