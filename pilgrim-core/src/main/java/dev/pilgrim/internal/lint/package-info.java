/** Holds scripts against the rules. */
@NullMarked
package dev.pilgrim.internal.lint;

import org.jspecify.annotations.NullMarked;
