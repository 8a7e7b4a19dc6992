/** What Pilgrim's own integrations implement. Applications have no need of it. */
@NullMarked
package dev.pilgrim.spi;

import org.jspecify.annotations.NullMarked;
