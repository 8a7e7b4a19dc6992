/** The commands, one class each. */
@NullMarked
package dev.pilgrim.internal.command;

import org.jspecify.annotations.NullMarked;
