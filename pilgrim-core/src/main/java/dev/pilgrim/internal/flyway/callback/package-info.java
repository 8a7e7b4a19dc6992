/** Runs Flyway's callbacks as hooks of a run. */
@NullMarked
package dev.pilgrim.internal.flyway.callback;

import org.jspecify.annotations.NullMarked;
