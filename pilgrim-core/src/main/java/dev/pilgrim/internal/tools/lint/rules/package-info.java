/** Lint's rules and what they share. A database's own rules are in its dialect. */
@NullMarked
package dev.pilgrim.internal.tools.lint.rules;

import org.jspecify.annotations.NullMarked;
