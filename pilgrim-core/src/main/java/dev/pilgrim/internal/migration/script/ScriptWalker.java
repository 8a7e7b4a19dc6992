package dev.pilgrim.internal.migration.script;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.analysis.Visit;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Feeds whole sections of scripts to one {@link SqlWalker}. Skips Java code and scripts that cannot run. */
public final class ScriptWalker {
    private final Splitter.Lexers lexers;
    private final SqlWalker walker;

    public ScriptWalker(Splitter.Lexers lexers, ExistingSchema existing) {
        this.lexers = lexers;
        walker = new SqlWalker(lexers, existing);
    }

    public SchemaTracker schema() {
        return walker.schema();
    }

    public void walk(Collection<Script> scripts, Direction direction, BiConsumer<Script, Visit> visitor) {
        scripts.forEach(script -> walk(script, direction, visit -> visitor.accept(script, visit)));
    }

    public void walk(Script script, Direction direction, Visit.Visitor visitor) {
        if (script.isReadable(lexers)) {
            walker.startSection(script.outline(lexers).section(direction).fitsOneTransaction(), visitor);
            try (SectionReader reader = script.open(direction, lexers)) {
                for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                    walker.walk(statement);
                }
            }
            visitor.endOfConnection();
        }
    }
}
