/** Decodes, hashes and shortens text. */
@NullMarked
package dev.pilgrim.internal.text;

import org.jspecify.annotations.NullMarked;
