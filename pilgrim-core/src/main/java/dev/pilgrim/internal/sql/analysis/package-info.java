/**
 * Analyses what statements do. Follows blocks, routines and SQL in strings, and resolves names through the search path,
 * renames and views.
 */
@NullMarked
package dev.pilgrim.internal.sql.analysis;

import org.jspecify.annotations.NullMarked;
