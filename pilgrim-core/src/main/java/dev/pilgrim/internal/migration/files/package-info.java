/** Lists the files in locations on disk and on the class path. */
@NullMarked
package dev.pilgrim.internal.migration.files;

import org.jspecify.annotations.NullMarked;
