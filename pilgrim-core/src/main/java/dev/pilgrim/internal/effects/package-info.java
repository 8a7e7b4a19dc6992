/** What a statement does to which objects, read from its tokens. */
@NullMarked
package dev.pilgrim.internal.effects;

import org.jspecify.annotations.NullMarked;
