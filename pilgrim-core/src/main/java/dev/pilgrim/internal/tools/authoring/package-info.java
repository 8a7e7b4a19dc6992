/** Writes script files: new scripts, squashes and converted scripts. */
@NullMarked
package dev.pilgrim.internal.tools.authoring;

import org.jspecify.annotations.NullMarked;
