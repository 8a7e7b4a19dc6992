/** Around a run: the wait for the lock, the time limits and the events. */
@NullMarked
package dev.pilgrim.internal.run.supervision;

import org.jspecify.annotations.NullMarked;
