/** The adapter that lets Pilgrim run classes written for Flyway. The core finds the adapter as a service. */
@NullMarked
package dev.pilgrim.flyway.internal;

import org.jspecify.annotations.NullMarked;
