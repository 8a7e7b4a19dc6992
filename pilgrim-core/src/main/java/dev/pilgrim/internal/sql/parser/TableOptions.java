package dev.pilgrim.internal.sql.parser;

import java.util.List;

/**
 * What a statement says of a table as a whole. A word is in lower case, or "" if it is not given.
 *
 * @param partitionKey the first column of its partitioning
 * @param merged the tables whose rows a MERGE table shows
 * @param isRemote whether its rows lie in another database, and can be changed from here
 * @param mayDiscardRows whether a row that is inserted without an error may not be there afterwards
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

    /** These options, with the earlier ones for all that they do not give. */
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
