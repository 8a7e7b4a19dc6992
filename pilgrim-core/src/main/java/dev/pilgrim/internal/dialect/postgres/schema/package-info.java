/** Reads PostgreSQL's catalog, and drops what it lists. */
@NullMarked
package dev.pilgrim.internal.dialect.postgres.schema;

import org.jspecify.annotations.NullMarked;
