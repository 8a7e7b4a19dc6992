/** Changes to a schema as SQL, in the forms that are safe on a live database. */
@NullMarked
package dev.pilgrim.internal.dialect.common.alter;

import org.jspecify.annotations.NullMarked;
