/** Checks scripts against the lint rules. */
@NullMarked
package dev.pilgrim.internal.tools.lint;

import org.jspecify.annotations.NullMarked;
