/** Reads and dumps the schema of MySQL and MariaDB. */
@NullMarked
package dev.pilgrim.internal.dialect.mysql.schema;

import org.jspecify.annotations.NullMarked;
