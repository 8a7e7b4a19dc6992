package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimInitializer;
import dev.pilgrim.commands.BuildRequest;
import dev.pilgrim.commands.HostedCommand;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.event.ApplicationContextInitializedEvent;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;

/**
 * Runs the command of {@code pilgrim.command} or of a build plugin. The command replaces the initializer, and the
 * process ends after the command.
 */
final class CommandStart implements ApplicationListener<ApplicationEvent>, Ordered {
    static final String PROPERTY = "pilgrim.command";
    static final String NEEDS_URL = "pilgrimCommandNeedsUrl";

    private @Nullable HostedCommand command;

    /** Runs this listener after the configuration is read, and before the logging system takes over standard output. */
    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE + 15;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
            // Skips the bootstrap context, which Spring Cloud starts before the application's context.
            if (!prepared.getEnvironment().getPropertySources().contains("bootstrap")) {
                prepare(prepared.getEnvironment());
            }
        } else if (event instanceof ApplicationContextInitializedEvent initialized && command != null) {
            HostedCommand wanted = command;
            ConfigurableApplicationContext context = initialized.getApplicationContext();
            context.addBeanFactoryPostProcessor(beans -> install(wanted, context));
        }
    }

    private void prepare(ConfigurableEnvironment environment) {
        String line = environment.getProperty(PROPERTY, "");
        BuildRequest build = BuildRequest.ofThisProcess();
        HostedCommand wanted = build == null ? null : HostedCommand.ofBuild(build);
        String generate = environment.getProperty("pilgrim.generate");
        Map<String, Object> settings =
                new HashMap<>(Map.of("spring.main.banner-mode", "off", "spring.main.log-startup-info", false));
        // MariaDB's driver logs each SQL error, even the expected error for a history table that does not exist yet.
        settings.put("logging.level.org.mariadb.jdbc", "error");
        if (wanted != null || generate != null) {
            settings.putAll(Map.of("logging.level.root", "warn", "logging.pattern.console", "%m%n"));
        } else if (line.isBlank() && !CommandRun.standsInArguments(environment)) {
            return;
        }
        try {
            CommandRun.refuseStrayArguments(environment);
            PrintStream out = new PrintStream(System.out, false, StandardCharsets.UTF_8);
            if (wanted == null && generate != null && !line.isBlank()) {
                throw new SettingsException("pilgrim.generate and " + PROPERTY + " are both set.", "Give one of them.");
            }
            wanted = wanted != null
                    ? wanted
                    : generate != null
                            ? HostedCommand.toGenerate(generate, environment::getProperty, out)
                            : HostedCommand.ofProperty(line, validatesOnly(environment), out);
            if (!wanted.needsApplication()) {
                exit(wanted.run("", () -> CommandRun.withoutApplication(environment), null, 1));
            }
            CommandRun.refuseContradictions(wanted, environment);
            if (ComposeDatabase.givesWay(environment, wanted.writes())) {
                settings.put(ComposeDatabase.ENABLED, false);
            }
        } catch (PilgrimException e) {
            exit(HostedCommand.refuse(e));
        }
        command = wanted;
        // Sends all other output to stderr, since standard output is only for the command's result.
        System.setOut(System.err);
        settings.put("logging.level.dev.pilgrim", requireNonNull(wanted).logLevel());
        environment.getPropertySources().addFirst(new MapPropertySource(PROPERTY, settings));
        MigrateAndExit.startNoServer(environment);
    }

    static boolean validatesOnly(Environment environment) {
        return Binder.get(environment)
                .bind("pilgrim.validate-only", Boolean.class)
                .orElseGet(() -> false);
    }

    /**
     * Replaces every initializer with the command. An initializer that the application defines is replaced too, since
     * it would migrate.
     */
    private static void install(HostedCommand command, ConfigurableApplicationContext context) {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        if (beans.getBeanNamesForType(Targets.class, true, false).length == 0) {
            exit(HostedCommand.refuse(NOTHING_CHANGED.wrongSetting(
                    "Pilgrim has no database in this application.",
                    "Set spring.datasource.url or pilgrim.url, and add the JDBC driver.")));
        }
        if (command.needsUrl()) {
            beans.registerSingleton(NEEDS_URL, true);
        }
        BeanDefinitionRegistry registry = (BeanDefinitionRegistry) beans;
        if (!command.writes()) {
            registry.registerBeanDefinition(
                    "pilgrimCommandFirst",
                    new RootBeanDefinition(BeanFactoryPostProcessor.class, () -> CommandStart::putFirst));
        }
        for (String name : beans.getBeanNamesForType(PilgrimInitializer.class, true, false)) {
            registry.removeBeanDefinition(name);
            registry.registerBeanDefinition(
                    name,
                    new RootBeanDefinition(
                            PilgrimInitializer.class,
                            () -> new PilgrimInitializer(() -> {
                                int code = CommandRun.run(command, context);
                                beans.destroySingletons();
                                exit(code);
                            })));
        }
    }

    /**
     * Makes the command run before the beans that it would wait for. Boot runs Liquibase and schema.sql before Pilgrim,
     * and both would write to the database.
     */
    private static void putFirst(ConfigurableListableBeanFactory beans) {
        for (String name : beans.getBeanNamesForType(PilgrimInitializer.class, true, false)) {
            String[] earlier =
                    Objects.requireNonNullElse(beans.getBeanDefinition(name).getDependsOn(), new String[0]);
            beans.getBeanDefinition(name).setDependsOn();
            for (String other : earlier) {
                if (beans.containsBeanDefinition(other)) {
                    beans.getBeanDefinition(other).setDependsOn(name);
                }
            }
        }
    }

    @SuppressWarnings("SystemExitOutsideMain") // the process exists only to run the command
    private static void exit(int code) {
        System.exit(code);
    }
}
