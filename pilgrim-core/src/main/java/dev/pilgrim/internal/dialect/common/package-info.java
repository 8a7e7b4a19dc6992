/** Code that several dialects share. */
@NullMarked
package dev.pilgrim.internal.dialect.common;

import org.jspecify.annotations.NullMarked;
