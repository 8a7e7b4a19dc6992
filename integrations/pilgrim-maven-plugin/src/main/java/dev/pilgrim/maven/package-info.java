/** The goals. Their names and parameters are kept for good; these classes are not. */
@NullMarked
package dev.pilgrim.maven;

import org.jspecify.annotations.NullMarked;
