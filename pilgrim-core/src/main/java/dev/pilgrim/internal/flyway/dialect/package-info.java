/** Flyway's table and lock on each database. */
@NullMarked
package dev.pilgrim.internal.flyway.dialect;

import org.jspecify.annotations.NullMarked;
