/** Flyway's settings, and its rules for names, callbacks and placeholders. Nothing here reads a file or a database. */
@NullMarked
package dev.pilgrim.internal.flyway;

import org.jspecify.annotations.NullMarked;
