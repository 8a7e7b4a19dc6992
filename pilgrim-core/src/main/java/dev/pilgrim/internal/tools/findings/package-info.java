/** What lint, rehearsal and drift report. */
@NullMarked
package dev.pilgrim.internal.tools.findings;

import org.jspecify.annotations.NullMarked;
