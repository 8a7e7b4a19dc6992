/** Lint's rules for MySQL and MariaDB. */
@NullMarked
package dev.pilgrim.internal.tools.lint.mysql;

import org.jspecify.annotations.NullMarked;
