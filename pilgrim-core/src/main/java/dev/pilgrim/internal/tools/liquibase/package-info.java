/** Converts a Liquibase changelog to scripts, and checks them against Liquibase's own run. */
@NullMarked
package dev.pilgrim.internal.tools.liquibase;

import org.jspecify.annotations.NullMarked;
