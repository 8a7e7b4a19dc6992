/** Text to statements: lexing and splitting. */
@NullMarked
package dev.pilgrim.internal.sql;

import org.jspecify.annotations.NullMarked;
