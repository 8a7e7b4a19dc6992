/** Keeps the replay of scripts inside its scratch database. Each dialect adds the ways out that it has. */
@NullMarked
package dev.pilgrim.internal.dialect.common.sandbox;

import org.jspecify.annotations.NullMarked;
