/** The migration lock, and the implementations that several databases share. */
@NullMarked
package dev.pilgrim.internal.dialect.common.lock;

import org.jspecify.annotations.NullMarked;
