/** One description of a schema change, which Pilgrim writes as the SQL of each database. */
@NullMarked
package dev.pilgrim.api.schema;

import org.jspecify.annotations.NullMarked;
