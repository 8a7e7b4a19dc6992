/** Creates, reads and writes the history table. */
@NullMarked
package dev.pilgrim.internal.history;

import org.jspecify.annotations.NullMarked;
