/**
 * The lint rules for every database, and the types that all rules share. The rules for a single database are in {@code
 * lint.mysql} and {@code lint.postgres}.
 */
@NullMarked
package dev.pilgrim.internal.tools.lint.rules;

import org.jspecify.annotations.NullMarked;
