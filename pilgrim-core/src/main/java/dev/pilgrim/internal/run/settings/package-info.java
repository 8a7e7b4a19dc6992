/** What one {@code Pilgrim} is configured with. */
@NullMarked
package dev.pilgrim.internal.run.settings;

import org.jspecify.annotations.NullMarked;
