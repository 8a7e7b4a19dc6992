/** A schema as a value that can be compared. */
@NullMarked
package dev.pilgrim.internal.model;

import org.jspecify.annotations.NullMarked;
