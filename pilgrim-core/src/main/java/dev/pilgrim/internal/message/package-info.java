/** What Pilgrim tells its user, as data that the command line, the starter, the build plugins and the page each word for their reader. */
@NullMarked
package dev.pilgrim.internal.message;

import org.jspecify.annotations.NullMarked;
