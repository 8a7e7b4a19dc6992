/** Writes the next migration from entities: it compares them with their snapshot and with the replayed schema. */
@NullMarked
package dev.pilgrim.internal.tools.generate;

import org.jspecify.annotations.NullMarked;
