/** What one {@code Pilgrim} is configured with. */
@NullMarked
package dev.pilgrim.internal.settings;

import org.jspecify.annotations.NullMarked;
