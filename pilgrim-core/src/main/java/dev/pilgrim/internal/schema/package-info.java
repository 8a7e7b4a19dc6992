/** A schema as a value that can be compared. A text is "" where the database has nothing to say. */
@NullMarked
package dev.pilgrim.internal.schema;

import org.jspecify.annotations.NullMarked;
