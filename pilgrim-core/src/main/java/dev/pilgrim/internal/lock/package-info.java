/** The migration lock, and the kinds of it that several databases share. */
@NullMarked
package dev.pilgrim.internal.lock;

import org.jspecify.annotations.NullMarked;
