/** Rehearsal and drift, which replay scripts on a scratch database. */
@NullMarked
package dev.pilgrim.internal.tools.replay;

import org.jspecify.annotations.NullMarked;
