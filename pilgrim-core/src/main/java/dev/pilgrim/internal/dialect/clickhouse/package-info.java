/** ClickHouse, over HTTP. */
@NullMarked
package dev.pilgrim.internal.dialect.clickhouse;

import org.jspecify.annotations.NullMarked;
