/** Follows what statements do: into blocks, routines and SQL in strings, and through the search path, renames and views. */
@NullMarked
package dev.pilgrim.internal.sql.analysis;

import org.jspecify.annotations.NullMarked;
