/** Around a run: the wait for the lock, the time limits and the events. */
@NullMarked
package dev.pilgrim.internal.supervision;

import org.jspecify.annotations.NullMarked;
