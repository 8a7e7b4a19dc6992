/** The status as a page for people. */
@NullMarked
package dev.pilgrim.internal.tools.page;

import org.jspecify.annotations.NullMarked;
