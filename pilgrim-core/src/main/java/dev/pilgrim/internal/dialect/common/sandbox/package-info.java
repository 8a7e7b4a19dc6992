/**
 * Keeps the replay of scripts inside its scratch database. Each dialect adds rules for its own statements that have
 * effects outside.
 */
@NullMarked
package dev.pilgrim.internal.dialect.common.sandbox;

import org.jspecify.annotations.NullMarked;
