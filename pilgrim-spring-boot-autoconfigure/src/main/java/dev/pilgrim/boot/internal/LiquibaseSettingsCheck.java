package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.boot.PilgrimTargetProperties;
import dev.pilgrim.commands.BuildRequest;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * Checks the Liquibase properties that remain after Pilgrim has replaced Liquibase. Ignoring some of them would run
 * different SQL, or use another database or schema.
 */
final class LiquibaseSettingsCheck {
    private static final String ENABLED = "spring.liquibase.enabled";

    /** Maps each Liquibase property, without hyphens, to the Pilgrim properties that replace it. */
    private static final Map<String, List<String>> SUCCESSORS = Map.of(
            "parameters", List.of("placeholders"),
            "databasechangelogtable", List.of("adopt-table"),
            "defaultschema", List.of("schema", "schemas"),
            "liquibaseschema", List.of("history-schema", "schema"),
            "url", List.of("url", "data-source"),
            "user", List.of("username", "url", "data-source"));

    private static final Set<String> KNOWN = Stream.concat(
                    SUCCESSORS.keySet().stream(), SUCCESSORS.values().stream().flatMap(List::stream))
            .map(name -> name.replace("-", ""))
            .collect(Collectors.toSet());

    private LiquibaseSettingsCheck() {}

    /**
     * Gives the builder Liquibase's parameters, schema and contexts, so that the changelog is converted as the
     * application runs it. Pilgrim's own properties win.
     */
    static void giveToConversion(Environment environment, PilgrimTargetProperties target, PilgrimBuilder builder) {
        Binder binder = Binder.get(environment);
        binder.bind("spring.liquibase.parameters", Bindable.mapOf(String.class, String.class))
                .ifBound(parameters -> parameters.forEach(builder::placeholder));
        if (target.getSchema() == null) {
            binder.bind("spring.liquibase.default-schema", String.class).ifBound(builder::schema);
        }
        if (!names(binder, "pilgrim").contains("env")) {
            binder.bind("spring.liquibase.contexts", String[].class).ifBound(builder::env);
        }
    }

    static boolean areThere(Environment environment) {
        return !names(Binder.get(environment), "spring.liquibase").isEmpty();
    }

    /**
     * Checks the properties for converted scripts, including contexts and labels. A changeset that is read in place
     * needs no such check, since contexts and labels are refused in it.
     */
    static void checkForConverted(Environment environment, Set<String> env) {
        Binder binder = Binder.get(environment);
        Set<String> contexts = binder.bind("spring.liquibase.contexts", Bindable.setOf(String.class))
                .orElseGet(Set::of);
        if (!contexts.isEmpty()
                && !contexts.equals(env)
                && !names(binder, "pilgrim").contains("env")) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Pilgrim does not read spring.liquibase.contexts, and would run other scripts without it.",
                    "Rename it to pilgrim.env, with a plain list of names.");
        }
        for (String name : List.of("spring.liquibase.label-filter", "spring.liquibase.labels")) {
            if (!binder.bind(name, Bindable.setOf(String.class))
                    .orElseGet(Set::of)
                    .isEmpty()) {
                throw NOTHING_CHANGED.wrongSetting(
                        "Pilgrim has nothing like " + name + ", and would run the changesets of all labels.",
                        "Give those changesets a context, convert again, and use pilgrim.env in place of this property.");
            }
        }
        check("liquibase", environment);
    }

    /**
     * Warns about {@code spring.liquibase.enabled=false} outside the application's main file, or refuses it if strict.
     * In the main file, the property only keeps Liquibase from running beside Pilgrim. Anywhere else, it probably means
     * that one environment must not be migrated.
     */
    static void checkOffSwitch(Environment environment, boolean isStrict) {
        Binder binder = Binder.get(environment);
        if (binder.bind(ENABLED, Boolean.class).orElse(true)
                || binder.bind("pilgrim.enabled", Boolean.class).isBound()
                || CommandStart.validatesOnly(environment)
                || BuildRequest.ofThisProcess() != null
                || PropertyOrigin.of(ENABLED, environment) == PropertyOrigin.MAIN_FILE) {
            return;
        }
        String problem =
                ENABLED + " is false here, which has turned migrations off. Pilgrim does not read it, and migrates.";
        String advice = "Set pilgrim.enabled beside it: false to stay off, or true to migrate.";
        if (isStrict) {
            throw NOTHING_CHANGED.wrongSetting(problem, advice + " Under `strict-checks` this is refused.");
        }
        LoggerFactory.getLogger(LiquibaseSettingsCheck.class).warn("{} {}", problem, advice);
    }

    static void check(String layout, Environment environment) {
        Binder binder = Binder.get(environment);
        Set<String> own = names(binder, "pilgrim");
        for (String name : names(binder, "spring." + layout)) {
            List<String> successors = SUCCESSORS.get(name);
            if (successors == null && !name.equals("enabled")) {
                LoggerFactory.getLogger(LiquibaseSettingsCheck.class)
                        .warn("Pilgrim does not read spring.{}.{}", layout, name);
            } else if (successors != null
                    && successors.stream().noneMatch(successor -> own.contains(successor.replace("-", "")))) {
                throw NOTHING_CHANGED.wrongSetting(
                        "Pilgrim does not read spring." + layout + "." + name + ", and would run without it.",
                        "Rename it to pilgrim." + successors.get(0) + ".");
            }
        }
    }

    /**
     * Returns the first part of each property name under the prefix. An environment variable may have an underscore in
     * place of a hyphen.
     */
    private static Set<String> names(Binder binder, String prefix) {
        Set<String> names = new TreeSet<>();
        for (String key : binder.bind(prefix, Bindable.mapOf(String.class, String.class))
                .orElse(Map.of())
                .keySet()) {
            String whole = key.toLowerCase(Locale.ROOT).replaceAll("[-_]", "");
            String joined = whole.replace(".", "");
            names.add(KNOWN.contains(joined) ? joined : whole.split("[.\\[]", 2)[0]);
        }
        return names;
    }
}
