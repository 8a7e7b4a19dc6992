/** Decides whether, and where, a run may start. */
@NullMarked
package dev.pilgrim.internal.guard;

import org.jspecify.annotations.NullMarked;
