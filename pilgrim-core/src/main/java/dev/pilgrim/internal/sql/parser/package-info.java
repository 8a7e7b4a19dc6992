/** Parses a statement into typed operations. Each statement is parsed without knowledge of other statements. */
@NullMarked
package dev.pilgrim.internal.sql.parser;

import org.jspecify.annotations.NullMarked;
