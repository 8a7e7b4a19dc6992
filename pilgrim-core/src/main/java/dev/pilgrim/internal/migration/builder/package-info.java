/** The schema builder: records a migration's calls, and writes them as one database's SQL. */
@NullMarked
package dev.pilgrim.internal.migration.builder;

import org.jspecify.annotations.NullMarked;
