/** Compares the facts with the replayed schema, and plans the migration steps and the questions for the user. */
@NullMarked
package dev.pilgrim.internal.tools.generate.changes;

import org.jspecify.annotations.NullMarked;
