/**
 * The development tools, such as lint, rehearsal and dump. The rest of the internal code does not use them, so an
 * ordinary start loads none.
 */
@NullMarked
package dev.pilgrim.internal.tools;

import org.jspecify.annotations.NullMarked;
