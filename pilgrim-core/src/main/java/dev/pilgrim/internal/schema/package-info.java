/** A database schema as a value that can be compared. A string is "" where the database reports nothing. */
@NullMarked
package dev.pilgrim.internal.schema;

import org.jspecify.annotations.NullMarked;
