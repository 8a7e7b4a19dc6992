package dev.pilgrim.boot.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.Environment;

/** Tells which of two properties comes first in Spring's order of property sources. */
final class SourceOrder {
    private final List<ConfigurationPropertySource> sources = new ArrayList<>();
    private final Environment environment;

    SourceOrder(Environment environment) {
        this.environment = environment;
        ConfigurationPropertySources.get(environment).forEach(sources::add);
    }

    /** Returns whether the property is set in a higher source than each of the others. */
    boolean isAbove(String property, List<String> others) {
        return rank(property) < others.stream().mapToInt(this::rank).min().orElse(Integer.MAX_VALUE);
    }

    private int rank(String property) {
        ConfigurationPropertyName name = ConfigurationPropertyName.of(property);
        for (int i = 0; i < sources.size(); i++) {
            if (sources.get(i).getConfigurationProperty(name) != null
                    || sources.get(i).getConfigurationProperty(name.append("[0]")) != null) {
                return i;
            }
        }
        return Integer.MAX_VALUE;
    }

    /**
     * Returns the entries of {@code map} that {@code other} does not set in the same or a higher source. Letter case is
     * ignored.
     */
    Map<String, String> entriesAbove(String map, String other) {
        Set<String> decided = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        Map<String, String> entries = new LinkedHashMap<>();
        for (ConfigurationPropertySource source : sources) {
            Binder binder = new Binder(List.of(source), new PropertySourcesPlaceholdersResolver(environment));
            decided.addAll(binder.bind(other, Bindable.mapOf(String.class, String.class))
                    .orElseGet(Map::of)
                    .keySet());
            binder.bind(map, Bindable.mapOf(String.class, String.class))
                    .orElseGet(Map::of)
                    .forEach((name, value) -> {
                        if (decided.add(name)) {
                            entries.put(name, value);
                        }
                    });
        }
        return entries;
    }

    /** Returns whether the property's value comes from a placeholder. */
    boolean isComputed(String property) {
        int rank = rank(property);
        ConfigurationProperty found = rank == Integer.MAX_VALUE
                ? null
                : sources.get(rank).getConfigurationProperty(ConfigurationPropertyName.of(property));
        return found != null && String.valueOf(found.getValue()).contains("${");
    }
}
