package dev.pilgrim.internal.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.script.ScriptId;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;

/** Detects scripts with a missing or mistyped file extension, and tells them from notes and data files. */
final class MisnamedScriptDetector {
    private static final List<String> ENDINGS = List.of(
            "", "sq", "sl", "ql", "slq", "qsl", "sqll", "ssql", "psql", "pgsql", "mysql", "plsql", "tsql", "ddl");
    private static final int HEAD_BYTES = 4096;

    private MisnamedScriptDetector() {}

    /** Whether a file that is not read as a script was probably meant to be a script. */
    static boolean is(FoundFile file) {
        String name = file.name().toLowerCase(Locale.ROOT);
        boolean numbered = name.matches("([vub]?\\d[\\d.]*[_-]|r__).*");
        if (file.isSql()
                || name.endsWith(".sql.conf")
                || !(numbered || ScriptId.isDate(file.folder()) || file.folder().equals(MigrationScanner.REPEATABLE))) {
            return false;
        }
        String ending = name.indexOf('.') < 0 ? "" : name.substring(name.lastIndexOf('.') + 1);
        return name.matches(".*[._,]sql(\\W.*)?")
                || (numbered && ENDINGS.contains(ending))
                || (!ending.equals("md") && hasMarker(file));
    }

    static boolean hasMarker(FoundFile file) {
        try (InputStream in = file.resource().open()) {
            // Remove zero bytes, so that UTF-16 text reads as ASCII.
            return new String(in.readNBytes(HEAD_BYTES), UTF_8)
                    .replace("\0", "")
                    .toUpperCase(Locale.ROOT)
                    .contains("PILGRIM::UP");
        } catch (IOException unreadable) {
            return true;
        }
    }
}
