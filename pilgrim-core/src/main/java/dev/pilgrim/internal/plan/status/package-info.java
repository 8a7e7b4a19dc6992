/** Each script's state, as a pure function of the files and the history, and the reports of it. */
@NullMarked
package dev.pilgrim.internal.plan.status;

import org.jspecify.annotations.NullMarked;
