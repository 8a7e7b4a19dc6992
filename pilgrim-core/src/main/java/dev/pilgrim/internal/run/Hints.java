package dev.pilgrim.internal.run;

import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.files.Locations;
import dev.pilgrim.internal.files.Sources;
import dev.pilgrim.internal.layout.Draft;
import dev.pilgrim.internal.layout.Layouts;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warnings of what is allowed, and far more often a mistake than meant. */
final class Hints {
    private static final Logger LOG = LoggerFactory.getLogger(Hints.class);

    private Hints() {}

    static void beforeUp(List<Step> steps, Map<String, String> placeholders) {
        for (Step step : steps) {
            Script script = step.script();
            if (step.section().statements() == 0 && script.program() == null) {
                LOG.warn(
                        "The UP of {} is empty. Once it is applied, an edit counts as drift, and needs `pilgrim redo`",
                        script.id());
            }
            Draft draft = script.draft();
            if (draft != null
                    && Layouts.named(draft.origin().layout()).refusesUnsetPlaceholders()
                    && step.section().options().placeholders()) {
                unsetPlaceholders(script, placeholders);
            }
        }
    }

    private static void unsetPlaceholders(Script script, Map<String, String> placeholders) {
        String text = script.text();
        if (text != null) {
            Pattern.compile("\\$\\{([\\w.-]{1,100})}")
                    .matcher(text)
                    .results()
                    .map(found -> found.group(1))
                    .distinct()
                    .filter(name -> !placeholders.containsKey(name))
                    .forEach(name -> LOG.warn(
                            "{} holds ${{}}, which stays as it is: no such placeholder is set", script.id(), name));
        }
    }

    /** Says that there are no scripts, and where another tool's are. */
    static void noScripts(Workspace workspace) {
        Sources sources = workspace.setup().sources();
        String message = "No scripts in " + sources.locations() + ", so there is nothing to do for "
                + workspace.checkout().target();
        for (String layout : sources.named() ? List.<String>of() : Layouts.names()) {
            String folder = Layouts.named(layout).defaultFolder();
            String location =
                    folder == null ? null : Sources.beside(sources.locations().get(0), folder);
            if (location != null
                    && !Locations.list(
                                    sources.at(List.of(location), false),
                                    workspace.checkout().vendor())
                            .isEmpty()) {
                LOG.warn("{}. To run the files in {}, set `layout` to {}", message, location, layout);
                return;
            }
        }
        LOG.info("{}", message);
    }
}
