package dev.pilgrim.internal.history;

import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;

/** The column {@code kind}. It is stored in lower case. */
public enum RowKind {
    SQL,
    REPEATABLE,
    /** A Java migration. The kind tells a process without the class that no file is missing. */
    JAVA,
    /** A script that replaces others. Of the applied scripts, a startup reads the headers of this kind only. */
    SQUASH,
    /** Applied by another tool from code, so no file is expected here. */
    EXTERNAL;

    public static RowKind of(Script script) {
        if (script.role() == ScriptRole.REPEATABLE) {
            return REPEATABLE;
        }
        return script.header().isSquash() ? SQUASH : script.javaMigration() != null ? JAVA : SQL;
    }
}
