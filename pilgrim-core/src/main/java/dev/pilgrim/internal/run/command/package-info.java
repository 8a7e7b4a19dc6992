/** The commands, one class each. */
@NullMarked
package dev.pilgrim.internal.run.command;

import org.jspecify.annotations.NullMarked;
