/** Finds and calls the Java migrations that were written for Flyway. */
@NullMarked
package dev.pilgrim.internal.flyway.code;

import org.jspecify.annotations.NullMarked;
