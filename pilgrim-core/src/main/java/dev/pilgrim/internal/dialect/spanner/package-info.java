/** Google Cloud Spanner, in its GoogleSQL dialect. */
@NullMarked
package dev.pilgrim.internal.dialect.spanner;

import org.jspecify.annotations.NullMarked;
