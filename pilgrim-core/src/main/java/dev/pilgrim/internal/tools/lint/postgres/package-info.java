/** Lint's rules for PostgreSQL. */
@NullMarked
package dev.pilgrim.internal.tools.lint.postgres;

import org.jspecify.annotations.NullMarked;
