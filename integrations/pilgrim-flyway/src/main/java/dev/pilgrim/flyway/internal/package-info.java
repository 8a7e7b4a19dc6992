/** Stands between Pilgrim's runs and classes that were written for Flyway. The core finds it as a service. */
@NullMarked
package dev.pilgrim.flyway.internal;

import org.jspecify.annotations.NullMarked;
