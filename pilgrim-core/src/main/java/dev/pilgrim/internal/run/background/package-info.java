/** Works on the jobs that a run has queued: in a service, or with {@code finish}. */
@NullMarked
package dev.pilgrim.internal.run.background;

import org.jspecify.annotations.NullMarked;
