package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;

/**
 * How a change to a table asks to be run, on MySQL and MariaDB. A word is in lower case, or "".
 *
 * @param deletesDuplicates whether it says ALTER IGNORE
 * @param limitsWait whether it says WAIT or NOWAIT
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
