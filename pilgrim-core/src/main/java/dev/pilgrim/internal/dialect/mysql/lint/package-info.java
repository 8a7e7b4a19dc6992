/** Lint's rules for MySQL and MariaDB. */
@NullMarked
package dev.pilgrim.internal.dialect.mysql.lint;

import org.jspecify.annotations.NullMarked;
