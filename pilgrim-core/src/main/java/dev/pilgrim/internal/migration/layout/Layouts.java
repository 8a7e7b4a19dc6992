package dev.pilgrim.internal.migration.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.flyway.script.FlywayLayout;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.text.ChoiceMatcher;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Looks up the layouts of the other tools that Pilgrim can read. */
public final class Layouts {
    private static final int HEAD_BYTES = 8192;

    private Layouts() {}

    private static @Nullable Layout find(ChoiceMatcher name) {
        if (name.is("flyway")) return new FlywayLayout(FlywaySettings.NONE);
        if (name.is("golang-migrate")) return new GolangMigrateLayout();
        if (name.is("dbmate")) return new DbmateLayout();
        if (name.is("goose")) return new GooseLayout("goose", "goose_db_version");
        if (name.is("mig")) return new GooseLayout("mig", "mig_migrations");
        if (name.is("sql-migrate")) return new SqlMigrateLayout();
        if (name.is("liquibase")) return new LiquibaseLayout();
        return null;
    }

    public static List<String> names() {
        ChoiceMatcher none = new ChoiceMatcher("");
        find(none);
        return none.asked();
    }

    /** Returns the configured layout, with the project's settings for that tool. */
    public static Layout of(Sources sources) {
        Layout configured = sources.rules().layout();
        return configured != null ? configured : named(sources.layout());
    }

    public static Layout named(String name) {
        Layout layout = find(new ChoiceMatcher(name));
        if (layout == null) {
            throw new SettingsException(
                    "There is no layout " + Excerpt.line(name, 40) + ".",
                    "The layouts are pilgrim, " + String.join(", ", names()) + ".");
        }
        return layout;
    }

    /** The layout that a file seems to be in, or null. */
    public static @Nullable String guess(FoundFile file) {
        try (InputStream in = file.resource().open()) {
            String start = file.name() + "\n" + new String(in.readNBytes(HEAD_BYTES), UTF_8);
            return names().stream()
                    .filter(name -> Pattern.compile(named(name).signature())
                            .matcher(start)
                            .find())
                    .findFirst()
                    .orElse(null);
        } catch (IOException unreadable) {
            return null;
        }
    }
}
