package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimTargetProperties;
import dev.pilgrim.commands.BuildRequest;
import dev.pilgrim.commands.MisspeltSettingFinder;
import dev.pilgrim.internal.message.Phrase;
import java.beans.PropertyDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Refuses property names that look like a misspelt Pilgrim setting. Spring Boot accepts any environment variable or
 * system property, and any name with a typo in its prefix. The lost setting could be {@code validate-only}.
 */
final class MisspeltSettingCheck {
    private static final List<String> OF_THE_COMMAND_LINE =
            List.of("pilgrim.password-file", "pilgrim.classpath", "pilgrim.schema-file", "pilgrim.auto-dump");
    private static final String DRY_RUN = "pilgrim.dry-run";
    private static final String TARGETS = "pilgrim.targets.";

    private MisspeltSettingCheck() {}

    static void refuse(ConfigurableEnvironment environment, Set<String> targets) {
        List<String> known = new ArrayList<>(OF_THE_COMMAND_LINE);
        known.add(DRY_RUN);
        known.addAll(namesOf(PilgrimProperties.class, "pilgrim."));
        known.remove(TARGETS);
        targets.forEach(target -> known.addAll(namesOf(PilgrimTargetProperties.class, TARGETS + target + ".")));
        BuildRequest build = BuildRequest.ofThisProcess();
        if (build != null) {
            build.refuseUnknown(name -> isAmong(name, known) || isUsedAsPlaceholder(name, environment), known);
        }
        for (PropertySource<?> source : environment.getPropertySources()) {
            for (String name :
                    source instanceof EnumerablePropertySource<?> listed ? listed.getPropertyNames() : new String[0]) {
                String meant = MisspeltSettingFinder.nearest(name, known);
                meant = meant != null ? meant : MisspeltSettingFinder.nearest(name, List.of(TARGETS));
                if (meant != null
                        && isLost(name, meant, source, environment)
                        && !isUsedAsPlaceholder(name, environment)) {
                    throw meant.equals(DRY_RUN)
                            ? NOTHING_CHANGED.wrongSetting(
                                    name + " is set, but a start has no dry run.",
                                    Phrase.of(
                                            "Use pilgrim.validate-only=true, or ",
                                            Phrase.command("up", "--dry-run"),
                                            "."))
                            : NOTHING_CHANGED.wrongSetting(
                                    name + " in " + source.getName() + " is no setting, and looks like " + meant
                                            + (meant.endsWith(".") ? "*" : "") + ".",
                                    meant.equals(TARGETS)
                                            ? "A target takes only the settings of a connection and its scripts. The others, such as validate-only, hold for all."
                                            : "Correct its name, or remove it.");
                }
            }
        }
    }

    private static boolean isAmong(String name, List<String> known) {
        String plain = letters(name.replaceFirst("\\[\\d+]$", ""));
        return known.stream()
                .filter(one -> !one.equals(DRY_RUN))
                .anyMatch(one -> one.endsWith(".") ? plain.startsWith(letters(one)) : plain.equals(letters(one)));
    }

    private static List<String> namesOf(Class<?> type, String prefix) {
        List<String> names = new ArrayList<>();
        for (PropertyDescriptor property : BeanUtils.getPropertyDescriptors(type)) {
            if (property.getPropertyType() != Class.class) {
                names.add(prefix
                        + DataObjectPropertyName.toDashedForm(property.getName())
                        + (property.getPropertyType() == Map.class ? "." : ""));
            }
        }
        return names;
    }

    private static boolean isLost(
            String name, String meant, PropertySource<?> source, ConfigurableEnvironment environment) {
        String value = String.valueOf(source.getProperty(name));
        if (value.isEmpty() || ForeignVariableFinder.isServiceLink(name, value)) {
            return false;
        } else if (meant.equals(DRY_RUN)) {
            return !value.equalsIgnoreCase("false");
        } else if (meant.endsWith(".")) {
            return !letters(name).startsWith(letters(meant))
                    || (meant.equals(TARGETS) && source instanceof SystemEnvironmentPropertySource);
        }
        boolean isExact = letters(name).replaceFirst("\\d+$", "").equals(letters(meant));
        // Allows the command line's own settings, and a name that ends in a number: that is a list item, or the user's
        // own name.
        if (isExact && (OF_THE_COMMAND_LINE.contains(meant) || !letters(name).equals(letters(meant)))) {
            return false;
        }
        ConfigurationPropertySource bindable = ConfigurationPropertySource.from(source);
        return !isExact
                || ((bindable == null
                                || bindable.getConfigurationProperty(ConfigurationPropertyName.adapt(meant, '.'))
                                        == null)
                        && !value.equals(environment.getProperty(meant)));
    }

    private static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }

    private static boolean isUsedAsPlaceholder(String name, ConfigurableEnvironment environment) {
        String wanted = "${" + name;
        return environment.getPropertySources().stream()
                .anyMatch(source -> source instanceof EnumerablePropertySource<?> listed
                        && Stream.of(listed.getPropertyNames())
                                .map(key -> String.valueOf(listed.getProperty(key)))
                                .anyMatch(value -> value.contains(wanted + "}") || value.contains(wanted + ":")));
    }
}
