/** Facts that describe what the entities need. They are read from Hibernate and stored in the snapshot. */
@NullMarked
package dev.pilgrim.internal.tools.generate.facts;

import org.jspecify.annotations.NullMarked;
