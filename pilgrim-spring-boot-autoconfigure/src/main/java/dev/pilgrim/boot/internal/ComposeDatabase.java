package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/**
 * Lets a database that the user names for a command win over Docker Compose's database. By default, Boot prefers
 * Compose's database to every URL.
 */
final class ComposeDatabase {
    static final String ENABLED = "spring.docker.compose.enabled";
    private static final List<String> NAMING =
            List.of("pilgrim.url", "pilgrim.host", "spring.datasource.url", "spring.flyway.url");
    private static final List<String> FILES =
            List.of("compose.yaml", "compose.yml", "docker-compose.yaml", "docker-compose.yml");

    private ComposeDatabase() {}

    /**
     * Returns whether Docker Compose must be turned off, because the command line names a database by a URL or a
     * profile. Refuses a command that writes if it is unclear which database is meant.
     */
    static boolean givesWay(Environment environment, boolean writes) {
        if (!isInUse(environment)) {
            return false;
        }
        boolean namesProfile = PropertyOrigin.of("spring.profiles.active", environment) == PropertyOrigin.CALL;
        String exported = null;
        for (String name : NAMING) {
            PropertyOrigin origin = PropertyOrigin.of(name, environment);
            if (origin == PropertyOrigin.CALL || (origin == PropertyOrigin.PROFILE && namesProfile)) {
                return true;
            }
            exported = new ForeignVariableFinder(environment).exported(ConfigurationPropertyName.of(name)) != null
                    ? name
                    : exported;
        }
        if (exported != null && writes && !environment.containsProperty(ENABLED)) {
            throw NOTHING_CHANGED.wrongSetting(
                    "A variable sets " + exported
                            + ", and Docker Compose has a database too. It is unclear which one is meant.",
                    "Set " + ENABLED + " to false for the variable's database, or to true for that of Compose.");
        }
        return false;
    }

    private static boolean isInUse(Environment environment) {
        return ClassUtils.isPresent(
                        "org.springframework.boot.docker.compose.core.DockerCompose",
                        ComposeDatabase.class.getClassLoader())
                && environment.getProperty(ENABLED, Boolean.class, true)
                && (PropertyOrigin.of("spring.docker.compose.file", environment) != PropertyOrigin.NOWHERE
                        || PropertyOrigin.of("spring.docker.compose.file[0]", environment) != PropertyOrigin.NOWHERE
                        || FILES.stream().anyMatch(file -> Files.exists(Path.of(file))));
    }
}
