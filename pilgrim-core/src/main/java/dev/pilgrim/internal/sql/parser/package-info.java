/** Parses a statement into typed operations. It knows nothing of other statements. */
@NullMarked
package dev.pilgrim.internal.sql.parser;

import org.jspecify.annotations.NullMarked;
