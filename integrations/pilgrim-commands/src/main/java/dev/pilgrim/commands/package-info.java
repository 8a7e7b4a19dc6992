/** The commands, with their flags and reports. The command line, the starter and the build plugins share them. Nothing here is public API. */
@NullMarked
package dev.pilgrim.commands;

import org.jspecify.annotations.NullMarked;
