package dev.pilgrim.internal.flyway.history;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.script.FlywayPlaceholders;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.run.database.OpenDatabase;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Says how Flyway sees a script of Pilgrim's. */
final class FlywayView {
    private FlywayView() {}

    /** Returns null for a script that Flyway cannot see. */
    static @Nullable FlywayScript of(Script script) {
        return (FlywayScript) script.inTool();
    }

    static @Nullable FlywayPlaceholders placeholders(Script script, Session session) {
        return (FlywayPlaceholders) script.textPlaceholders(session);
    }

    /**
     * Returns the checksum that Flyway would store. Flyway replaces placeholders first in a repeatable script, but not
     * in any other script.
     */
    static String checksum(Script script, Session session) {
        FlywayScript known = requireNonNull(of(script));
        FlywayPlaceholders placeholders = known.name().isRepeatable() ? placeholders(script, session) : null;
        return placeholders == null ? known.plainChecksum() : known.checksum().apply(placeholders::replace);
    }

    static boolean hasChecksum(Script script, String checksum, Session session) {
        return checksum(script, session).equals(checksum)
                || (script.role() == ScriptRole.REPEATABLE
                        && requireNonNull(of(script)).plainChecksum().equals(checksum));
    }

    /** Returns the script's name in Flyway, or null for a script that Flyway cannot see. */
    static @Nullable FlywayName nameOf(String id, OpenDatabase database, FlywaySettings settings) {
        Script script = database.catalog().find(id);
        FlywayScript known = script == null ? null : of(script);
        return known != null ? known.name() : script == null ? new FlywayNaming(settings).ofId(id) : null;
    }

    /** Returns Flyway's checksum for a repeatable script's text from Pilgrim's history, which has the section markers around it. */
    static String checksumOfText(Script script, String text, Session session) {
        FlywayPlaceholders placeholders = placeholders(script, session);
        try {
            return FlywayScript.checksumOf(
                    new BufferedReader(new StringReader(text)),
                    line -> line.startsWith(LayoutText.UP) || line.startsWith(LayoutText.DOWN)
                            ? ""
                            : placeholders == null ? line : placeholders.replace(line));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
