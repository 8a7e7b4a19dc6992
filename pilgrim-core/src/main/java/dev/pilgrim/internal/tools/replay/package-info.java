/** The rehearsal, the drift check and the other checks that replay scripts on a scratch database. */
@NullMarked
package dev.pilgrim.internal.tools.replay;

import org.jspecify.annotations.NullMarked;
