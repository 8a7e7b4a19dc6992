package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;

/**
 * The options that say how MySQL or MariaDB should run a table change. Each string is in lower case, or "".
 *
 * @param deletesDuplicates whether the statement is ALTER IGNORE
 * @param limitsWait whether the statement has WAIT or NOWAIT
 */
public record DdlOptions(String algorithm, String lock, boolean deletesDuplicates, boolean limitsWait) {
    static final DdlOptions NONE = new DdlOptions("", "", false, false);

    static DdlOptions of(TokenRange statement) {
        return new DdlOptions(
                statement.valueOf("ALGORITHM"),
                statement.starts("ALTER", "ONLINE") ? "none" : statement.valueOf("LOCK"),
                statement.drop(1).skip("ONLINE").starts("IGNORE"),
                statement.hasAny("WAIT", "NOWAIT"));
    }
}
