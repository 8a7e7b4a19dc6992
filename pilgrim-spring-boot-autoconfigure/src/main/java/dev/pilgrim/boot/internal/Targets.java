package dev.pilgrim.boot.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimSchemas;
import dev.pilgrim.boot.PilgrimTargetProperties;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;

/** All databases of the application. The named ones come first, since one may hold the default one's list of schemas. */
public final class Targets {
    private final List<Target> all = new ArrayList<>();

    public Targets(PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        PilgrimFactory factory = new PilgrimFactory(properties, context, reporter);
        for (Map.Entry<String, PilgrimTargetProperties> entry :
                properties.getTargets().entrySet()) {
            String name = entry.getKey();
            if (name.equals(Target.DEFAULT) || entry.getValue().getDirectory().isEmpty()) {
                throw new SettingsException(
                        "The target " + name + " has no directory, or has the reserved name default.",
                        "Give it another name and pilgrim.targets.<name>.directory.");
            }
            add(name, factory.create(name, entry.getValue()), listed(entry.getValue()), properties);
        }
        Map<String, Pilgrim> beans = context.getBeansOfType(Pilgrim.class);
        for (Map.Entry<String, Pilgrim> bean : beans.entrySet()) {
            if (beans.size() > 1) {
                add(bean.getKey(), bean.getValue(), null, properties);
            } else {
                PilgrimSchemas supplied =
                        context.getBeanProvider(PilgrimSchemas.class).getIfAvailable();
                add(Target.DEFAULT, bean.getValue(), supplied != null ? supplied : listed(properties), properties);
            }
        }
        MigrationBeans.requireTargets(all, context);
    }

    private static @Nullable PilgrimSchemas listed(PilgrimTargetProperties target) {
        return target.getSchemas().isEmpty() ? null : target::getSchemas;
    }

    private void add(String name, Pilgrim pilgrim, @Nullable PilgrimSchemas schemas, PilgrimProperties properties) {
        if (schemas != null && pilgrim.schema() != null) {
            throw new SettingsException("The target " + name + " has both schema and schemas.", "Set one of them.");
        }
        all.add(new Target(name, pilgrim, schemas, properties.getParallelism()));
    }

    List<Target> all() {
        return all;
    }
}
