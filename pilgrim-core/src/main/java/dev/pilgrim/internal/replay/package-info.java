/** Rehearsal and drift, which replay scripts on a scratch database. */
@NullMarked
package dev.pilgrim.internal.replay;

import org.jspecify.annotations.NullMarked;
