package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.Status;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimStrategy;
import dev.pilgrim.internal.message.Failure;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.util.StringUtils;

/** Does what the properties ask for at start. Contradicting properties are refused before any database is changed. */
public final class Startup implements Runnable {
    private static final String LATEST = "latest";

    private final PilgrimProperties properties;
    private final Targets targets;
    private final ApplicationContext context;
    private final @Nullable PilgrimStrategy strategy;
    private final boolean up;
    private final boolean down;
    private final String script;

    public Startup(PilgrimProperties properties, Targets targets, ApplicationContext context) {
        this.properties = properties;
        this.targets = targets;
        this.context = context;
        strategy = context.getBeanProvider(PilgrimStrategy.class).getIfAvailable();
        down = isOn(properties.getDown());
        up = StringUtils.hasText(properties.getUp()) ? isOn(properties.getUp()) : !down;
        FlywayProperties flyway = FlywayProperties.of(context.getEnvironment());
        script = !down && flyway != null && flyway.hasTarget()
                ? LATEST
                : scriptOf(down ? properties.getDown() : properties.getUp());
        if (down && (up || properties.isValidateOnly())) {
            throw NOTHING_CHANGED.wrongSetting(
                    "pilgrim.down contradicts pilgrim." + (up ? "up" : "validate-only") + ".", "Remove one of them.");
        }
        if (properties.isRedoEdited() && properties.isValidateOnly()) {
            throw NOTHING_CHANGED.wrongSetting(
                    "pilgrim.redo-edited is for development, and contradicts pilgrim.validate-only.",
                    "Set it only in a profile for development.");
        }
        if (down && script.equals(LATEST)) {
            throw NOTHING_CHANGED.wrongSetting(
                    "pilgrim.down has no script id, so each restart would revert one more script.",
                    "Name the script that is to stay, as in pilgrim.down=2024-09-28/1_CreateTableA.sql.");
        }
        if (properties.isEnabled()
                && !script.equals(LATEST)
                && !FlywayProperties.forbidMigration(context.getEnvironment())
                && targets.all().stream().noneMatch(target -> target.name().equals(Target.DEFAULT))) {
            throw new SettingsException(
                    "A script id is set, but only the default database can have one.",
                    "For a named target, use pilgrim.command with pilgrim.command-target.");
        }
    }

    private static boolean isOn(@Nullable String action) {
        return StringUtils.hasText(action) && !action.equalsIgnoreCase("false");
    }

    private String scriptOf(@Nullable String action) {
        String named = properties.getScript();
        if (action == null || !isOn(action) || action.equalsIgnoreCase("true") || action.equals(LATEST)) {
            return named;
        }
        if (!named.equals(LATEST) && !named.equals(action)) {
            throw new SettingsException(
                    "pilgrim.script names another script than pilgrim.up or pilgrim.down.", "Give one id.");
        }
        return action;
    }

    @Override
    public void run() {
        for (Target target : targets.all()) {
            if (targets.isInherited(target) && !properties.isValidateOnly()) {
                continue;
            }
            try {
                if (target.schemas() == null) {
                    run(target, target.pilgrim());
                } else {
                    SchemaOutcome.requireAll(target.eachSchema(pilgrim -> run(target, pilgrim)));
                }
            } catch (PilgrimException e) {
                throw target.name().equals(Target.DEFAULT)
                        ? e
                        : Failure.of(e).within("Target " + target.name() + ": ", e);
            }
        }
        if (up && !properties.isValidateOnly()) {
            targets.leftToFlyway().forEach(Runnable::run);
        }
        if (properties.isMigrateAndExit()) {
            MigrateAndExit.exit(context);
        }
    }

    private Pilgrim run(Target target, Pilgrim pilgrim) {
        boolean isDefault = target.name().equals(Target.DEFAULT);
        Consumer<Pilgrim> start = target.start();
        if (properties.isValidateOnly()) {
            Status status = pilgrim.validate(properties.getValidateWait());
            if (properties.getBackgroundWork() == null
                    && status.scripts(ScriptState.BACKGROUND).stream().anyMatch(queued -> queued.checksum() != null)) {
                LoggerFactory.getLogger(Startup.class)
                        .warn(
                                "Work is left to the background, and under validate-only this service does not do it. Set pilgrim.background-work, or run `pilgrim finish`.");
            }
        } else if (strategy != null && (isDefault || start == null)) {
            strategy.run(target.name(), pilgrim);
        } else if (down && isDefault) {
            pilgrim.downTo(script);
        } else if (up && isDefault && !script.equals(LATEST)) {
            pilgrim.upTo(script);
        } else if (up && start != null) {
            start.accept(pilgrim);
        } else if (up) {
            pilgrim.up();
        } else {
            pilgrim.check(PilgrimFactory.checks(properties));
        }
        return pilgrim;
    }
}
