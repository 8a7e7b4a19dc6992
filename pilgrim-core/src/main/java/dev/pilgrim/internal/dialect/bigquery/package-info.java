/** Google BigQuery. Written from its documentation; it has never run against the service. */
@NullMarked
package dev.pilgrim.internal.dialect.bigquery;

import org.jspecify.annotations.NullMarked;
