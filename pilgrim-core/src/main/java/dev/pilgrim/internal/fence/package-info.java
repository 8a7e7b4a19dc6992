/** Keeps the replay of scripts inside its scratch database. Each dialect adds the ways out that it has. */
@NullMarked
package dev.pilgrim.internal.fence;

import org.jspecify.annotations.NullMarked;
