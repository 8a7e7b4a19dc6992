/**
 * The dialect for CockroachDB and YugabyteDB. CockroachDB support follows its documentation, and has never run against
 * a real server.
 */
@NullMarked
package dev.pilgrim.internal.dialect.cockroach;

import org.jspecify.annotations.NullMarked;
