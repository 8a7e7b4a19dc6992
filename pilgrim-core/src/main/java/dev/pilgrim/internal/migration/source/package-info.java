/** Where scripts come from: the locations, and what a layout of another tool must say about its files. */
@NullMarked
package dev.pilgrim.internal.migration.source;

import org.jspecify.annotations.NullMarked;
