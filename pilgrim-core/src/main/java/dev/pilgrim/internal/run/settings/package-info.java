/** The configuration of one {@code Pilgrim} instance. */
@NullMarked
package dev.pilgrim.internal.run.settings;

import org.jspecify.annotations.NullMarked;
