package dev.pilgrim.internal.sql.parser;

import java.util.List;

/**
 * The options of a table as a whole. Each string is in lower case, or "" if not given.
 *
 * @param partitionKey the first column of the partition key
 * @param merged the underlying tables of a MERGE table
 * @param isRemote whether the rows are stored in another database, and can be changed through this table
 * @param mayDiscardRows whether a row may be missing after an insert that succeeded
 */
public record TableOptions(
        String engine,
        String charset,
        String collation,
        String partitionKey,
        List<Name> merged,
        boolean isRemote,
        boolean mayDiscardRows,
        boolean endsAtCommit) {
    public static final TableOptions NONE = new TableOptions("", "", "", "", List.of(), false, false, false);

    public boolean isPartitioned() {
        return !partitionKey.isEmpty();
    }

    /** Returns these options, with missing values taken from {@code earlier}. */
    public TableOptions over(TableOptions earlier) {
        return new TableOptions(
                engine.isEmpty() ? earlier.engine : engine,
                charset.isEmpty() ? earlier.charset : charset,
                collation.isEmpty() ? earlier.collation : collation,
                partitionKey.isEmpty() ? earlier.partitionKey : partitionKey,
                merged.isEmpty() ? earlier.merged : merged,
                isRemote || earlier.isRemote,
                mayDiscardRows || earlier.mayDiscardRows,
                endsAtCommit);
    }
}
