/** From settings or a DataSource to a session of the right dialect. */
@NullMarked
package dev.pilgrim.internal.run.connection;

import org.jspecify.annotations.NullMarked;
