/** Holds scripts against the rules. */
@NullMarked
package dev.pilgrim.internal.tools.lint;

import org.jspecify.annotations.NullMarked;
