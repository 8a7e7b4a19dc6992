/** Reads the entities of a Spring application that uses Hibernate. */
@NullMarked
package dev.pilgrim.jpa.internal;

import org.jspecify.annotations.NullMarked;
