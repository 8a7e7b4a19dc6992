/** Other tools' files, read as Pilgrim's text, and their history tables. Each layout is one class. */
@NullMarked
package dev.pilgrim.internal.migration.layout;

import org.jspecify.annotations.NullMarked;
