/** Keeps a replay on PostgreSQL inside its scratch database. */
@NullMarked
package dev.pilgrim.internal.dialect.postgres.sandbox;

import org.jspecify.annotations.NullMarked;
