package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimSchemas;
import dev.pilgrim.boot.PilgrimTargetProperties;
import dev.pilgrim.commands.HostedCommand;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;

/** Chooses the databases for a command, and runs it on them. */
final class CommandRun {
    private static final String TARGET = "pilgrim.command-target";

    private CommandRun() {}

    private static @Nullable EnumerablePropertySource<?> arguments(ConfigurableEnvironment environment) {
        return environment.getPropertySources().get(CommandLinePropertySource.COMMAND_LINE_PROPERTY_SOURCE_NAME)
                        instanceof EnumerablePropertySource<?> arguments
                ? arguments
                : null;
    }

    static boolean standsInArguments(ConfigurableEnvironment environment) {
        EnumerablePropertySource<?> arguments = arguments(environment);
        return arguments != null && arguments.containsProperty(CommandStart.PROPERTY);
    }

    /**
     * Refuses an empty command, and command arguments outside the quotes of {@code pilgrim.command}. An id or {@code
     * --dry-run} there would go to the application, and the command would run without that argument.
     */
    static void refuseStrayArguments(ConfigurableEnvironment environment) {
        EnumerablePropertySource<?> arguments = arguments(environment);
        if (arguments == null) {
            return;
        }
        boolean isThere = standsInArguments(environment);
        if (isThere && environment.getProperty(CommandStart.PROPERTY, "").isBlank()) {
            throw NOTHING_CHANGED.wrongSetting(
                    CommandStart.PROPERTY + " is empty.", "Name a command, or leave it out.");
        }
        boolean hasWords =
                isThere && arguments.containsProperty(CommandLinePropertySource.DEFAULT_NON_OPTION_ARGS_PROPERTY_NAME);
        if (hasWords
                || Stream.of(arguments.getPropertyNames())
                        .anyMatch(name -> name.matches(isThere ? "(?!debug$|trace$)[^.]+" : "(?i)dry-?run|steps"))) {
            throw NOTHING_CHANGED.wrongSetting(
                    "An argument stands outside the quotes of " + CommandStart.PROPERTY
                            + ", where the command would miss it.",
                    "Write it as in --pilgrim.command='up --dry-run'.");
        }
    }

    static void refuseContradictions(HostedCommand command, Environment environment) {
        if (!environment.getProperty("pilgrim.enabled", Boolean.class, true)) {
            throw new SettingsException(
                    "pilgrim.enabled is false here, so " + command.name() + " has no database.",
                    "Also set pilgrim.enabled=true.");
        } else if (command.writes() && CommandStart.validatesOnly(environment)) {
            throw NOTHING_CHANGED.wrongSetting(
                    command.name() + " writes, and pilgrim.validate-only is on.",
                    "If that is meant, also set pilgrim.validate-only=false for this one process.");
        }
        for (String pin :
                command.appliesAll() ? List.of("pilgrim.up", "pilgrim.down", "pilgrim.script") : List.<String>of()) {
            if (!environment.getProperty(pin, "").matches("(?i)|true|false|latest")) {
                throw NOTHING_CHANGED.wrongSetting(
                        pin + " keeps the database at one script, and up would go past it.",
                        "Give up the id of the last script to apply, or remove " + pin + ".");
            }
        }
    }

    /** Runs the command on the chosen targets, and returns the exit code. */
    static int run(HostedCommand command, ApplicationContext context) {
        List<Target> targets;
        try {
            targets = chosen(
                    command,
                    context.getBean(Targets.class).all(),
                    context.getEnvironment().getProperty(TARGET, ""));
        } catch (BeansException e) {
            for (Throwable link = e; link != null; link = link.getCause()) {
                if (link instanceof PilgrimException refusal) {
                    return HostedCommand.refuse(refusal);
                }
            }
            throw e;
        } catch (PilgrimException e) {
            return HostedCommand.refuse(e);
        }
        int code = 0;
        for (Target target : targets) {
            PilgrimSchemas schemas = target.schemas();
            if (code == 0 || !command.writes()) {
                code = Math.max(
                        code,
                        command.run(
                                targets.size() > 1 ? target.name() : "",
                                target::pilgrim,
                                schemas == null ? null : schemas::schemas,
                                target.parallelism()));
            }
        }
        return code;
    }

    private static List<Target> chosen(HostedCommand command, List<Target> all, String wanted) {
        List<Target> targets = all.stream()
                .filter(target -> wanted.isEmpty() || target.name().equals(wanted))
                .toList();
        if (all.isEmpty()) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Pilgrim migrates no database here.", "Check the active profiles, and spring.flyway.enabled.");
        } else if (targets.isEmpty() || (targets.size() > 1 && !command.suitsAllTargets())) {
            throw NOTHING_CHANGED.wrongSetting(
                    "It is unclear which database " + command.name() + " is for.",
                    "Set " + TARGET + " to one of "
                            + all.stream().map(Target::name).toList() + ".");
        }
        return targets;
    }

    /**
     * Builds a Pilgrim from the properties alone. That is enough to write a new script, which needs neither a database
     * nor code that compiles.
     */
    static Pilgrim withoutApplication(Environment environment) {
        String wanted = environment.getProperty(TARGET, Target.DEFAULT);
        PilgrimTargetProperties target = wanted.equals(Target.DEFAULT)
                ? Binder.get(environment).bindOrCreate("pilgrim", PilgrimTargetProperties.class)
                : OnDefaultTargetCondition.targets(environment).get(wanted);
        if (target == null) {
            throw new SettingsException("There is no target " + wanted + ".", "Correct " + TARGET + ".");
        }
        PilgrimBuilder builder = Pilgrim.builder()
                .defaultDirectory("classpath:" + OnDefaultTargetCondition.DEFAULT_FOLDER)
                .directory(target.getDirectory().toArray(String[]::new))
                .layout(target.getLayout());
        if (target.getDirectory().stream().anyMatch(folder -> folder.contains("{vendor}"))) {
            builder.url(Objects.requireNonNullElseGet(
                    target.getUrl(), () -> environment.getProperty("spring.datasource.url", "")));
        }
        return builder.build();
    }
}
