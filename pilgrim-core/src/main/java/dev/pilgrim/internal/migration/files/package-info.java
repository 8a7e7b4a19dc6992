/** From locations to files. */
@NullMarked
package dev.pilgrim.internal.migration.files;

import org.jspecify.annotations.NullMarked;
