/** The engine's wrapper around a JDBC connection, with its options and exceptions. */
@NullMarked
package dev.pilgrim.internal.dialect.common.jdbc;

import org.jspecify.annotations.NullMarked;
