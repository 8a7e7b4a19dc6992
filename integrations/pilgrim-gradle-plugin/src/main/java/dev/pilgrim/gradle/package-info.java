/** The tasks. Their names and the extension are kept for good. */
@NullMarked
package dev.pilgrim.gradle;

import org.jspecify.annotations.NullMarked;
