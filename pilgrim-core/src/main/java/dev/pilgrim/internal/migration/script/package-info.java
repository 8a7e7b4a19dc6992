/** One script: its id, its header, its sections and their statements. */
@NullMarked
package dev.pilgrim.internal.migration.script;

import org.jspecify.annotations.NullMarked;
