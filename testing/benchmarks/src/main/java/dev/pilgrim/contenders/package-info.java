/** What runs inside each measured JVM. */
@NullMarked
package dev.pilgrim.contenders;

import org.jspecify.annotations.NullMarked;
