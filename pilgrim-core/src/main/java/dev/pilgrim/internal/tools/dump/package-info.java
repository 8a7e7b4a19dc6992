/** The schema file and the diagram. */
@NullMarked
package dev.pilgrim.internal.tools.dump;

import org.jspecify.annotations.NullMarked;
