/** Runs a plan, records each outcome, and resumes. */
@NullMarked
package dev.pilgrim.internal.run.execution;

import org.jspecify.annotations.NullMarked;
