/** Translates other tools' files to Pilgrim's format, and interprets their history tables. Each layout is one class. */
@NullMarked
package dev.pilgrim.internal.migration.layout;

import org.jspecify.annotations.NullMarked;
