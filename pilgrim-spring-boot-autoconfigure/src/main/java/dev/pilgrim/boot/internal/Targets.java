package dev.pilgrim.boot.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimInitializer;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimSchemas;
import dev.pilgrim.boot.PilgrimTargetProperties;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.context.ApplicationContext;

/**
 * All databases of the application. The named targets come first, since one of them may hold the list of schemas for
 * the default target.
 */
public final class Targets {
    private final List<Target> all = new ArrayList<>();
    private final List<Target> inherited = new ArrayList<>();
    private final List<Runnable> leftToFlyway = new ArrayList<>();
    private final PilgrimProperties settings;

    public Targets(PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        this.settings = properties;
        // Checks pilgrim.enabled again, since ahead-of-time processing evaluates the bean's condition at build time.
        if (!properties.isEnabled()) {
            return;
        }
        ApplicationContext parent = context.getParent();
        Targets above =
                parent == null ? null : parent.getBeanProvider(Targets.class).getIfAvailable();
        PilgrimFactory factory = new PilgrimFactory(properties, context, reporter);
        for (Map.Entry<String, PilgrimTargetProperties> entry :
                properties.getTargets().entrySet()) {
            String name = entry.getKey();
            if (name.equals(Target.DEFAULT) || entry.getValue().getDirectory().isEmpty()) {
                throw new SettingsException(
                        "The target " + name + " has no directory, or has the reserved name default.",
                        "Give it another name and pilgrim.targets.<name>.directory.");
            }
            if (above == null || !above.hands(name, entry.getValue(), this)) {
                all.add(target(name, factory.create(name, entry.getValue()), listed(entry.getValue())));
            }
        }
        boolean isOff = new FlywayOffSwitch(context).isOff();
        Map<String, Pilgrim> beans = isOff ? Map.of() : context.getBeansOfType(Pilgrim.class);
        if (beans.isEmpty() && parent != null && !isOff) {
            if (above == null) {
                beans = BeanFactoryUtils.beansOfTypeIncludingAncestors(parent, Pilgrim.class);
            } else if (above.hands(Target.DEFAULT, properties, this)
                    && context.getBeanNamesForType(DataSource.class, true, false).length > 0) {
                LoggerFactory.getLogger(Targets.class)
                        .warn(
                                "Pilgrim migrates the parent context's database, and not this context's DataSource. Name that one under pilgrim.targets.");
            }
        }
        int named = all.size();
        for (Map.Entry<String, Pilgrim> bean : beans.entrySet()) {
            if (beans.size() > 1) {
                all.add(target(bean.getKey(), bean.getValue(), null));
            } else {
                PilgrimSchemas supplied =
                        context.getBeanProvider(PilgrimSchemas.class).getIfAvailable();
                Target main = target(Target.DEFAULT, bean.getValue(), supplied != null ? supplied : listed(properties));
                FlywayTakeover flyway = factory.takeover();
                all.addAll(flyway == null ? List.of(main) : flyway.targets(main, factory, properties, leftToFlyway));
            }
        }
        if (above != null) {
            above.all.stream()
                    .filter(target -> all.stream().noneMatch(own -> own.name().equals(target.name())))
                    .forEach(this::inherit);
        } else if (parent != null
                && context.getBeansOfType(Pilgrim.class).isEmpty()
                && BeanFactoryUtils.beanNamesForTypeIncludingAncestors(parent, PilgrimInitializer.class).length > 0) {
            inherited.addAll(all.subList(named, all.size()));
        }
        MigrationBeanFinder.requireTargets(all, context);
    }

    /** Passes the named target on to a child context. Returns false if this context has no such target. */
    private boolean hands(String name, PilgrimTargetProperties wanted, Targets child) {
        Target target = all.stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElse(null);
        PilgrimTargetProperties own =
                name.equals(Target.DEFAULT) ? settings : settings.getTargets().get(name);
        if (target == null) {
            return false;
        } else if (own != null && !placeOf(own).equals(placeOf(wanted))) {
            throw new SettingsException(
                    "A child context gives the target " + name
                            + " other scripts or another place than its parent does. They would never be applied.",
                    "Set them under a name of their own in pilgrim.targets.");
        }
        child.inherit(target);
        return true;
    }

    private static List<@Nullable Object> placeOf(PilgrimTargetProperties target) {
        return Arrays.asList(
                target.getDirectory(),
                target.getUrl(),
                target.getDataSource(),
                target.getSchema(),
                target.getSchemas(),
                target.getHistorySchema(),
                target.getTable(),
                target.getLayout());
    }

    private void inherit(Target target) {
        all.add(target);
        inherited.add(target);
    }

    /** Returns whether a parent context has already run this target. */
    boolean isInherited(Target target) {
        return inherited.contains(target);
    }

    private static @Nullable PilgrimSchemas listed(PilgrimTargetProperties target) {
        return target.getSchemas().isEmpty() ? null : target::getSchemas;
    }

    private Target target(String name, Pilgrim pilgrim, @Nullable PilgrimSchemas schemas) {
        if (schemas != null && pilgrim.schema() != null) {
            throw new SettingsException("The target " + name + " has both schema and schemas.", "Set one of them.");
        }
        return new Target(name, pilgrim, schemas, settings.getParallelism(), null);
    }

    List<Target> all() {
        return all;
    }

    /** Returns the migrations that the application has set up, and that only the real Flyway can run. */
    List<Runnable> leftToFlyway() {
        return leftToFlyway;
    }
}
