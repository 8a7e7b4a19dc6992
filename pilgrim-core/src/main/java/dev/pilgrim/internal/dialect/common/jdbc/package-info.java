/** The few ways in which the engine uses a JDBC connection. */
@NullMarked
package dev.pilgrim.internal.dialect.common.jdbc;

import org.jspecify.annotations.NullMarked;
