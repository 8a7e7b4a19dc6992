/** Lint's rules for PostgreSQL. */
@NullMarked
package dev.pilgrim.internal.dialect.postgres.lint;

import org.jspecify.annotations.NullMarked;
