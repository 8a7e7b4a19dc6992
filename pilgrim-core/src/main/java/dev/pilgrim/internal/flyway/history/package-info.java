/** Keeps Flyway's history table in step with Pilgrim's. */
@NullMarked
package dev.pilgrim.internal.flyway.history;

import org.jspecify.annotations.NullMarked;
