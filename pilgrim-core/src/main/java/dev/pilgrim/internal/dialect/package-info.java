/** The operations that the engine needs from a database. Each database implements them in one subpackage. */
@NullMarked
package dev.pilgrim.internal.dialect;

import org.jspecify.annotations.NullMarked;
