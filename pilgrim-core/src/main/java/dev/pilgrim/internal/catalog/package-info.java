/** From locations to the list of scripts. */
@NullMarked
package dev.pilgrim.internal.catalog;

import org.jspecify.annotations.NullMarked;
