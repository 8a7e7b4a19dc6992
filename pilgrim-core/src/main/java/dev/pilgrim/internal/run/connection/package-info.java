/** Opens a connection from settings or a DataSource, and creates a session of the right dialect. */
@NullMarked
package dev.pilgrim.internal.run.connection;

import org.jspecify.annotations.NullMarked;
