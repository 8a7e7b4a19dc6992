/** Real databases, processes and fixtures for the tests of the other modules. */
@NullMarked
package dev.pilgrim.testing;

import org.jspecify.annotations.NullMarked;
