package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Boot lets Docker Compose's database win over every URL. For a command, a database that the user names for it has to win. */
final class ComposeDatabase {
    static final String ENABLED = "spring.docker.compose.enabled";
    private static final List<String> NAMING =
            List.of("pilgrim.url", "pilgrim.host", "spring.datasource.url", "spring.flyway.url");
    private static final List<String> FILES =
            List.of("compose.yaml", "compose.yml", "docker-compose.yaml", "docker-compose.yml");

    private ComposeDatabase() {}

    /** Whether this call names a database, by its URL or by its profile. It refuses to write where that is unclear. */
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
            exported = new EnvironmentVariables(environment).exported(ConfigurationPropertyName.of(name)) != null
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
