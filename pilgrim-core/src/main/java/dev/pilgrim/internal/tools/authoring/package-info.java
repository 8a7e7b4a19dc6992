/** Writes script files: a new one, a squash, and those of a conversion. */
@NullMarked
package dev.pilgrim.internal.tools.authoring;

import org.jspecify.annotations.NullMarked;
