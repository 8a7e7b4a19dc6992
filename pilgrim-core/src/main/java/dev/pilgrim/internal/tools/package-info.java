/** The tools for development. Nothing outside this folder uses them, so an ordinary start loads none. */
@NullMarked
package dev.pilgrim.internal.tools;

import org.jspecify.annotations.NullMarked;
