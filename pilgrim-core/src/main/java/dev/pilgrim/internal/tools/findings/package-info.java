/** The findings that lint, the rehearsal and the drift check report. */
@NullMarked
package dev.pilgrim.internal.tools.findings;

import org.jspecify.annotations.NullMarked;
