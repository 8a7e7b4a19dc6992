/** Where a database is, and where in it the scripts and the history go. */
@NullMarked
package dev.pilgrim.internal.dialect.common.location;

import org.jspecify.annotations.NullMarked;
