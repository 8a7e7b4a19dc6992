/** Implements {@code @MigratedDatabase}. Nothing here is public API. */
@NullMarked
package dev.pilgrim.test.internal;

import org.jspecify.annotations.NullMarked;
