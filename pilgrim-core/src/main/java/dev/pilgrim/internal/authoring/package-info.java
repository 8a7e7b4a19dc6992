/** Writes script files: a new one, a squash, and those of a conversion. */
@NullMarked
package dev.pilgrim.internal.authoring;

import org.jspecify.annotations.NullMarked;
