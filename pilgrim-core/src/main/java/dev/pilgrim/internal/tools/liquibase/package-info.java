/** Turns a Liquibase changelog into scripts, and proves them against Liquibase's own run. */
@NullMarked
package dev.pilgrim.internal.tools.liquibase;

import org.jspecify.annotations.NullMarked;
