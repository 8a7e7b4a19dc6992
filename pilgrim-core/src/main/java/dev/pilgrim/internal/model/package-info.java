/** A schema as a value that can be compared. A text is "" where the database has nothing to say. */
@NullMarked
package dev.pilgrim.internal.model;

import org.jspecify.annotations.NullMarked;
