/** Plans the steps of a command, as a pure function of the status. */
@NullMarked
package dev.pilgrim.internal.plan;

import org.jspecify.annotations.NullMarked;
