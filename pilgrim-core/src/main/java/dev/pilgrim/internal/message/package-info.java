/**
 * Messages to the user as structured data. The command line, the Spring Boot starter, the build plugins and the status
 * page each format them for their own users.
 */
@NullMarked
package dev.pilgrim.internal.message;

import org.jspecify.annotations.NullMarked;
