/** Writes schema changes as SQL, in forms that are safe on a live database. */
@NullMarked
package dev.pilgrim.internal.dialect.common.alter;

import org.jspecify.annotations.NullMarked;
