/** From locations to the list of scripts. */
@NullMarked
package dev.pilgrim.internal.migration;

import org.jspecify.annotations.NullMarked;
