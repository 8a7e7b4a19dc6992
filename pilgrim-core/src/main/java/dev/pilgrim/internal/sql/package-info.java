/** Reads the tokens of SQL text, and splits the text into statements. */
@NullMarked
package dev.pilgrim.internal.sql;

import org.jspecify.annotations.NullMarked;
