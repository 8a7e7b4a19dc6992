/**
 * An open database with its history and its scripts. Reads the status, and keeps the history in sync with another
 * tool's.
 */
@NullMarked
package dev.pilgrim.internal.run.database;

import org.jspecify.annotations.NullMarked;
