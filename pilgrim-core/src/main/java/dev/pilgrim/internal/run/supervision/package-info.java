/** Supervises a run: waits for the lock, enforces the time limits and publishes the events. */
@NullMarked
package dev.pilgrim.internal.run.supervision;

import org.jspecify.annotations.NullMarked;
