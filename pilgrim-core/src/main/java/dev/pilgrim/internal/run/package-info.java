/** Opens a database, and runs a command on it under the migration lock. */
@NullMarked
package dev.pilgrim.internal.run;

import org.jspecify.annotations.NullMarked;
