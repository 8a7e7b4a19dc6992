/** Decodes, hashes and shortens text. */
@NullMarked
package dev.pilgrim.internal.sql.text;

import org.jspecify.annotations.NullMarked;
