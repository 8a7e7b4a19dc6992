/** Runs a script over the ranges of a key, one transaction each. */
@NullMarked
package dev.pilgrim.internal.run.batch;

import org.jspecify.annotations.NullMarked;
