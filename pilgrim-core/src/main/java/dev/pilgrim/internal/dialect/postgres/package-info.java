/** The dialect for PostgreSQL. */
@NullMarked
package dev.pilgrim.internal.dialect.postgres;

import org.jspecify.annotations.NullMarked;
