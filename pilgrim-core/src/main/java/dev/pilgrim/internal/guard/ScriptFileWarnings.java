package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.Sources;
import java.util.List;

/** Warns about files that look like scripts but are skipped, and about locations without scripts. */
public final class ScriptFileWarnings {
    private static final String RENAME_OR_MOVE =
            "If it is a script, give it a script's name and place. Otherwise move it out of the scripts' folder.";

    private ScriptFileWarnings() {}

    public static void mention(MigrationSet catalog, WarningPolicy warnings) {
        warnings.mention(catalog.passedOver(), RENAME_OR_MOVE);
    }

    public static void raise(MigrationSet catalog, Sources sources, String vendor, WarningPolicy warnings) {
        warnings.raise(catalog.passedOver(), RENAME_OR_MOVE);
        if (catalog.scripts().isEmpty()) {
            warnings.raise(
                    List.of("No scripts in " + sources.locations() + ", so there is nothing to do"),
                    whereScriptsMayBe(sources, vendor));
        }
    }

    private static String whereScriptsMayBe(Sources sources, String vendor) {
        for (String layout : sources.named() ? List.<String>of() : Layouts.names()) {
            String folder = Layouts.named(layout).defaultFolder();
            String location =
                    folder == null ? null : Sources.beside(sources.locations().get(0), folder);
            if (location != null
                    && !Locations.list(sources.at(List.of(location), false), vendor)
                            .isEmpty()) {
                return "To run the files in " + location + ", set `layout` to " + layout + ".";
            }
        }
        return "Check the `directory` and `layout` settings, and that the scripts are packaged.";
    }
}
