/** An open database with its history and its scripts. It reads the status. */
@NullMarked
package dev.pilgrim.internal.run.database;

import org.jspecify.annotations.NullMarked;
