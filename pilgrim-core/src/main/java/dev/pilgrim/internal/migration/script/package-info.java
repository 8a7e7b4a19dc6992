/** Models a single script: its id, header, sections and statements. */
@NullMarked
package dev.pilgrim.internal.migration.script;

import org.jspecify.annotations.NullMarked;
