/** Flyway's rules for files: names, order, checksums, placeholders, and what the rows of its table say about them. */
@NullMarked
package dev.pilgrim.internal.flyway.script;

import org.jspecify.annotations.NullMarked;
