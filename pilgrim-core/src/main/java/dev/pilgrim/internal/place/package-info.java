/** Where a database is, and where in it the scripts and the history go. */
@NullMarked
package dev.pilgrim.internal.place;

import org.jspecify.annotations.NullMarked;
