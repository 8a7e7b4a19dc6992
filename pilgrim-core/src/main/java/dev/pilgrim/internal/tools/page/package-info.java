/** Renders the migration status as an HTML page. */
@NullMarked
package dev.pilgrim.internal.tools.page;

import org.jspecify.annotations.NullMarked;
