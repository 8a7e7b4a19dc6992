package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TextPlaceholders;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Marker;
import dev.pilgrim.internal.sql.Placeholders;
import dev.pilgrim.internal.sql.ScriptElement;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Splits a whole script once to build its outline, so that errors in the text are found before anything runs. */
final class OutlineReader {
    private final Placeholders placeholders;
    private final Function<String, List<String>> unsetIn;
    private final Splitter.Lexers lexers;
    private @Nullable Section up;
    private @Nullable Section down;
    private @Nullable Section current;
    private int firstLineAboveMarkers;
    private boolean autoCommitIsOff;

    private OutlineReader(Placeholders placeholders, Function<String, List<String>> unsetIn, Splitter.Lexers lexers) {
        this.placeholders = placeholders;
        this.unsetIn = unsetIn;
        this.lexers = lexers;
    }

    static ScriptOutline outline(Script script, Splitter.Lexers lexers) {
        try (ScriptText text = script.read()) {
            ScriptOrigin origin = script.draft() != null || text.mayBeConverted() ? script.origin() : null;
            Placeholders own = new Placeholders(script.placeholders(lexers, origin));
            TextPlaceholders early = script.textPlaceholders(lexers);
            OutlineReader outliner = new OutlineReader(
                    own,
                    early != null ? early::unsetIn : script.replacesBeforeSplitting() ? sql -> List.of() : own::unsetIn,
                    lexers);
            outliner.autoCommitIsOff = origin != null && turnsAutoCommitOff(origin);
            outliner.read(new Splitter(text.cursor(early), lexers, script.markers()));
            Section up = outliner.up;
            if (up != null && up.options().precondition() != null && script.role() == ScriptRole.REPEATABLE) {
                throw new TextException(
                        1, "a repeatable script cannot have a condition.", "Remove it, and use IF EXISTS in the SQL.");
            }
            if (up != null && up.options().placement().isJob() && script.role() == ScriptRole.REPEATABLE) {
                throw new TextException(
                        1,
                        "the options batch and background are for a script that runs once.",
                        "Move the file into a folder with a date.");
            }
            if (up != null && up.options().placement().always() && script.role() == ScriptRole.VERSIONED) {
                throw new TextException(
                        1,
                        "the option always is for a repeatable script.",
                        "Move the file into the folder repeatable.");
            }
            // A repeatable script is never reverted, so it needs no DOWN section.
            Section down = up != null && script.role() == ScriptRole.REPEATABLE
                    ? new Section(SectionOptions.NEVER, false)
                    : outliner.down;
            if (up != null && down != null) {
                up.end(true);
            }
            return new ScriptOutline(text.checksum(), text.position(), origin, up, down);
        } catch (TextException e) {
            if (mentionsPilgrim(script)) {
                throw e.in(script.id());
            }
            // Ignore the error, since a file without markers is never run.
            return new ScriptOutline(script.checksum(), 0, null, null, null);
        } catch (UncheckedIOException e) {
            throw script.unreadable(e);
        }
    }

    private static boolean turnsAutoCommitOff(ScriptOrigin origin) {
        return Layouts.names().contains(origin.layout())
                && Layouts.named(origin.layout()).turnsAutoCommitOff()
                && (origin.inTool() == null || origin.inTool().hasTransaction());
    }

    private void read(Splitter splitter) {
        for (ScriptElement piece = splitter.next(); piece != null; piece = splitter.next()) {
            if (piece instanceof Marker marker) {
                start(marker);
            } else if (piece instanceof SqlStatement statement) {
                if (current != null) {
                    boolean replaces = current.options().placeholders();
                    current.add(replaces ? placeholders.apply(statement, lexers) : statement);
                    List<String> unset = replaces ? unsetIn.apply(statement.written()) : List.of();
                    current.noteUnset(
                            current.options().placement().batch() == null
                                    ? unset
                                    : unset.stream()
                                            .filter(name -> !name.equals(Placement.BATCH))
                                            .toList());
                } else if (firstLineAboveMarkers == 0) {
                    firstLineAboveMarkers = statement.line();
                }
            }
        }
    }

    private void start(Marker marker) {
        boolean isUp = marker.type() == Marker.Type.UP;
        if ((isUp ? up : down) != null) {
            throw new TextException(
                    marker.line(),
                    "the " + marker.type() + " marker stands a second time.",
                    "Remove one. A file in another tool's layout has no markers at all.");
        }
        if (isUp && down != null) {
            throw new TextException(marker.line(), "UP stands below DOWN.", "Put the UP section first.");
        }
        if (isUp && firstLineAboveMarkers > 0) {
            throw new TextException(
                    firstLineAboveMarkers, "there is SQL above the UP marker.", "Move it into a section.");
        }
        SectionOptions options = SectionOptions.of(marker);
        current = new Section(
                up != null && !up.options().placeholders() ? options.withoutPlaceholders() : options, autoCommitIsOff);
        if (isUp) {
            up = current;
        } else {
            down = current;
        }
    }

    private static boolean mentionsPilgrim(Script script) {
        try (ScriptText text = script.read()) {
            // Assume that a streamed text has markers, since it may be too long to search with one cursor.
            Cursor in = text.cursor();
            for (; text.isInMemory() && in.peek() != Cursor.END; in.advance()) {
                if (in.lookingAt(0, "PILGR") || in.lookingAt(0, "::UP") || in.lookingAt(0, "::DOWN")) {
                    return true;
                }
            }
            return !text.isInMemory();
        } catch (TextException undecodable) {
            return true;
        }
    }
}
