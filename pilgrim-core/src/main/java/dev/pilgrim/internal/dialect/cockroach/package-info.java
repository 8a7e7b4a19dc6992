/** CockroachDB. Written from its documentation; it has never run against a real server. */
@NullMarked
package dev.pilgrim.internal.dialect.cockroach;

import org.jspecify.annotations.NullMarked;
