/** Flyway's settings: their names, their defaults, and which of them Pilgrim obeys. */
@NullMarked
package dev.pilgrim.internal.flyway.settings;

import org.jspecify.annotations.NullMarked;
