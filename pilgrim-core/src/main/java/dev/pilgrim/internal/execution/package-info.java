/** Runs a plan, records each outcome, and resumes. */
@NullMarked
package dev.pilgrim.internal.execution;

import org.jspecify.annotations.NullMarked;
