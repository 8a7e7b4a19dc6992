package dev.pilgrim.boot.internal;

import dev.pilgrim.boot.PilgrimProperties;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.aot.hint.ResourceHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Registers the scripts on the class path as resources of a native image. */
final class LocationHints implements BeanFactoryInitializationAotProcessor {
    @Override
    public BeanFactoryInitializationAotContribution processAheadOfTime(ConfigurableListableBeanFactory beans) {
        PilgrimProperties properties =
                Binder.get(beans.getBean(Environment.class)).bindOrCreate("pilgrim", PilgrimProperties.class);
        List<String> locations = new ArrayList<>(properties.getDirectory());
        locations.add("classpath:" + OnDefaultTargetCondition.DEFAULT_FOLDER);
        if (!properties.getLayout().equals("pilgrim")) {
            locations.add("classpath:db");
        }
        Binder.get(beans.getBean(Environment.class))
                .bind("spring.flyway.locations", String[].class)
                .ifBound(flyways -> Stream.of(flyways)
                        .forEach(location ->
                                locations.add(location.contains(":") ? location : "classpath:" + location)));
        properties.getTargets().values().forEach(target -> locations.addAll(target.getDirectory()));
        return (generation, code) -> {
            ResourceHints resources = generation.getRuntimeHints().resources();
            resources.registerPattern("dev/pilgrim/internal/tools/page/page.css");
            for (String location : locations) {
                if (location.startsWith("classpath")) {
                    String folder =
                            location.replaceAll("^classpath\\*?:/?|/$", "").replace("{vendor}", "*");
                    resources.registerPattern(folder).registerPattern(folder + "/**");
                }
            }
        };
    }
}
