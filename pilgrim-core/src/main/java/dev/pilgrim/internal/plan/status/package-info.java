/** Computes each script's state as a pure function of the files and the history, and builds the status reports. */
@NullMarked
package dev.pilgrim.internal.plan.status;

import org.jspecify.annotations.NullMarked;
