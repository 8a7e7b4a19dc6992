/** From the facts and the replayed schema to steps, and to questions for the user. */
@NullMarked
package dev.pilgrim.internal.tools.generate.changes;

import org.jspecify.annotations.NullMarked;
