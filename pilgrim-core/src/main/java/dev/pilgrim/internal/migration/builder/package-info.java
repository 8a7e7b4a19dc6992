/** The schema builder, which records a migration's calls and writes them as the SQL of one database. */
@NullMarked
package dev.pilgrim.internal.migration.builder;

import org.jspecify.annotations.NullMarked;
