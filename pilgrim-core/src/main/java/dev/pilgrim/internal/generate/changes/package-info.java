/** From the facts and the replayed schema to steps, and to questions for the user. */
@NullMarked
package dev.pilgrim.internal.generate.changes;

import org.jspecify.annotations.NullMarked;
