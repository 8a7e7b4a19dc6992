package dev.pilgrim.boot.internal;

import java.util.regex.Pattern;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;

/** Where a property gets its value. The origin shows whether the value applies everywhere, or only to this start. */
enum PropertyOrigin {
    NOWHERE,
    /** The application's own file, outside any profile. */
    MAIN_FILE,
    /** A profile's file or document, or any other source. */
    PROFILE,
    /** The environment, also through a placeholder in a file. */
    VARIABLE,
    /** An argument or a system property, which is also how a build plugin gives its settings. */
    CALL;

    private static final Pattern MAIN =
            Pattern.compile(".*[\\[/\\\\]application\\.(properties|ya?ml)]'[^(]*(\\(document #0\\))?");

    static PropertyOrigin of(String name, Environment environment) {
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            ConfigurationProperty property = source.getConfigurationProperty(ConfigurationPropertyName.of(name));
            if (property == null) {
                continue;
            }
            String from = source.getUnderlyingSource() instanceof PropertySource<?> named ? named.getName() : "";
            if (from.equals("commandLineArgs")
                    || from.equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME)) {
                return CALL;
            } else if (from.endsWith(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME)) {
                return VARIABLE;
            } else if (!MAIN.matcher(from).matches()) {
                return PROFILE;
            }
            return property.getValue().toString().startsWith("${") ? VARIABLE : MAIN_FILE;
        }
        return NOWHERE;
    }
}
