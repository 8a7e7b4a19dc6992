/** Runs the steps of a plan, records each outcome, and resumes failed scripts. */
@NullMarked
package dev.pilgrim.internal.run.execution;

import org.jspecify.annotations.NullMarked;
