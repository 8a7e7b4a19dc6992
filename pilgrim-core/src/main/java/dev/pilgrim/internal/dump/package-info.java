/** The schema file and the diagram. */
@NullMarked
package dev.pilgrim.internal.dump;

import org.jspecify.annotations.NullMarked;
