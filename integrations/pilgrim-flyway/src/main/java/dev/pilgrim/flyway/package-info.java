/** Lets code that calls Flyway's API run on Pilgrim. */
@NullMarked
package dev.pilgrim.flyway;

import org.jspecify.annotations.NullMarked;
