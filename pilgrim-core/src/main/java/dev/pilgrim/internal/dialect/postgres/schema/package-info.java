/** Reads, dumps, alters and drops the schema objects of a PostgreSQL database. */
@NullMarked
package dev.pilgrim.internal.dialect.postgres.schema;

import org.jspecify.annotations.NullMarked;
