/** Generates the next migration by comparing the entities with their snapshot and with the replayed schema. */
@NullMarked
package dev.pilgrim.internal.tools.generate;

import org.jspecify.annotations.NullMarked;
