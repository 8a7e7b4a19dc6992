/** All that is Flyway's. {@code FlywayTool} gives it to the engine as rules, a history and hooks. */
@NullMarked
package dev.pilgrim.internal.flyway;

import org.jspecify.annotations.NullMarked;
