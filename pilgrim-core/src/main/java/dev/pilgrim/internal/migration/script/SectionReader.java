package dev.pilgrim.internal.migration.script;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.sql.Marker;
import dev.pilgrim.internal.sql.Placeholders;
import dev.pilgrim.internal.sql.ScriptElement;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads the statements of one section, one at a time, with placeholders replaced. */
public final class SectionReader implements AutoCloseable {
    private final Script script;
    private final String expectedChecksum;
    private final Splitter.Lexers lexers;
    private final Placeholders placeholders;
    private final @Nullable UnaryOperator<SqlStatement> rewriter;
    private final ScriptText text;
    private final Splitter splitter;
    private final Marker.Type wanted;
    private @Nullable Predicate<SqlStatement> filter;
    private @Nullable OneOffRoutineFinder oneOffs;
    private boolean inside;
    private boolean ended;

    SectionReader(Script script, ScriptOutline outline, Direction direction, Splitter.Lexers lexers) {
        this.script = script;
        this.expectedChecksum = outline.checksum();
        this.lexers = lexers;
        this.rewriter = lexers.newRewriter();
        this.placeholders = new Placeholders(
                outline.section(direction).options().placeholders()
                        ? script.placeholders(lexers, outline.origin())
                        : Map.of());
        this.wanted = direction == Direction.UP ? Marker.Type.UP : Marker.Type.DOWN;
        this.text = script.read();
        this.splitter = new Splitter(text.cursor(script.textPlaceholders(lexers)), lexers, script.markers());
        if (text.isInMemory()) {
            text.close();
            verify();
        }
    }

    /** Makes the reader skip the statements that do not match the predicate. */
    public SectionReader only(Predicate<SqlStatement> statements) {
        filter = statements;
        return this;
    }

    /** Makes the reader also mark statements as {@link StatementTrait#ONE_OFF}, which a run needs. */
    public SectionReader toRun() {
        oneOffs = new OneOffRoutineFinder(
                () -> script.open(wanted == Marker.Type.UP ? Direction.UP : Direction.DOWN, lexers), lexers);
        return this;
    }

    /** The next statement, or null after the last. */
    public @Nullable SqlStatement next() {
        while (!ended) {
            ScriptElement piece = splitter.next();
            if (piece instanceof SqlStatement statement) {
                if (inside && (filter == null || filter.test(statement))) {
                    SqlStatement filled = placeholders.apply(statement, lexers);
                    filled = oneOffs == null ? filled : oneOffs.mark(filled);
                    return rewriter == null ? filled : rewriter.apply(filled);
                }
            } else if (piece instanceof Marker marker && !inside) {
                inside = marker.type() == wanted;
            } else {
                ended = true;
                if (!text.isInMemory()) {
                    verify();
                }
            }
        }
        return null;
    }

    private void verify() {
        if (!text.checksum().equals(expectedChecksum)) {
            throw new PilgrimException(script.id() + " was changed while the run was under way.", "Run again.");
        }
    }

    /** The whole script's text for the history, or null if it is too large. */
    public @Nullable String textToStore() {
        return text.whole();
    }

    /** Returns the number of bytes read so far. Any thread may call this. */
    public long position() {
        return text.position();
    }

    @Override
    public void close() {
        text.close();
    }
}
