/** What lint, rehearsal and drift report. */
@NullMarked
package dev.pilgrim.internal.findings;

import org.jspecify.annotations.NullMarked;
