/** Scans the configured locations and builds the ordered list of scripts. */
@NullMarked
package dev.pilgrim.internal.migration;

import org.jspecify.annotations.NullMarked;
