package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.Check;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.Status;
import dev.pilgrim.boot.PilgrimCustomizer;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimTargetProperties;
import dev.pilgrim.commands.BuildRequest;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;

/** Builds a target's Pilgrim from the properties and the application's beans. */
public final class PilgrimFactory {
    private final PilgrimProperties properties;
    private final ApplicationContext context;
    private final RunReporter reporter;

    public PilgrimFactory(PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        this.properties = properties;
        this.context = context;
        this.reporter = reporter;
    }

    public Pilgrim create(String name, PilgrimTargetProperties target) {
        PilgrimBuilder builder = builder(name, target);
        DataSource former = connect(name, target, builder);
        Pilgrim pilgrim = customized(name, builder);
        if (former == null
                || !properties.isEnabled()
                || pilgrim.schema() != null
                || !target.getSchemas().isEmpty()
                || hasHistory(pilgrim)) {
            return pilgrim;
        }
        Pilgrim inFormerPlace = customized(name, builder(name, target).dataSource(former));
        if (!hasHistory(inFormerPlace)) {
            return pilgrim;
        }
        LoggerFactory.getLogger(PilgrimFactory.class)
                .warn(
                        "These scripts have their history in the default schema of pilgrim.username, and not in the pool's. That history stays in use."
                                + " To start another one in the pool's schema, name it in pilgrim.schema.");
        return inFormerPlace;
    }

    private @Nullable DataSource connect(String name, PilgrimTargetProperties target, PilgrimBuilder builder) {
        FlywayTakeover flyway = name.equals(Target.DEFAULT) ? takeover() : null;
        return new DataSourceResolver(context)
                .connect(name, target, flyway == null ? null : flyway.dataSource(), builder);
    }

    /** Returns what the application tells Flyway in code, or null if the properties say it all. */
    @Nullable
    FlywayTakeover takeover() {
        return FlywayProperties.of(context.getEnvironment()) != null && new FlywayBeanFinder(context).haveCode()
                ? new FlywayTakeover(context)
                : null;
    }

    /**
     * Returns a builder for a further Flyway of the application's. It has those settings of the default target that do not say
     * where scripts and history are. Without a {@code source} it has the default target's database too.
     */
    PilgrimBuilder besideDefault(String name, @Nullable DataSource source) {
        PilgrimBuilder builder = builder(name, new PilgrimTargetProperties())
                .flywaySync(!properties.isDisableFlywaySync())
                .allowExistingTables(properties.isAllowExistingTables())
                .scratchUrl(Objects.requireNonNullElse(properties.getScratchUrl(), ""))
                .pooler(properties.getPooler());
        if (source == null) {
            connect(Target.DEFAULT, properties, builder);
        } else {
            builder.dataSource(DataSourceResolver.unwrapped(source));
        }
        return builder;
    }

    private static boolean hasHistory(Pilgrim pilgrim) {
        try {
            Status status = pilgrim.status();
            return Stream.of(ScriptState.APPLIED, ScriptState.DRIFTED, ScriptState.FAILED, ScriptState.RUNNING)
                    .anyMatch(state -> !status.scripts(state).isEmpty());
        } catch (PilgrimException e) {
            // Rethrows a connection failure, since it does not show whether a history exists. The run reports any other
            // failure.
            if (e.getCause() instanceof SQLException cause
                    && String.valueOf(cause.getSQLState()).matches("(08|28|57|53|72|S0).*")) {
                throw e;
            }
            return false;
        }
    }

    private PilgrimBuilder builder(String name, PilgrimTargetProperties target) {
        PilgrimBuilder builder = Pilgrim.builder()
                .classLoader(requireNonNull(context.getClassLoader()))
                .defaultDirectory("classpath:" + OnDefaultTargetCondition.DEFAULT_FOLDER)
                .layout(target.getLayout())
                .grants(target.isGrants())
                .entities(new TargetEntities(name, target, context))
                .scratchUrl(Objects.requireNonNullElse(target.getScratchUrl(), ""))
                .adoptTable(Objects.requireNonNullElse(target.getAdoptTable(), ""))
                .directory(target.getDirectory().toArray(new String[0]))
                .javaMigrations(MigrationBeanFinder.of(name, context))
                .env(env())
                .flywaySync(!target.isDisableFlywaySync())
                .encoding(target.getEncoding())
                .schema(Objects.requireNonNullElse(target.getSchema(), ""))
                .historySchema(Objects.requireNonNullElse(target.getHistorySchema(), ""))
                .createSchema(target.isCreateSchema())
                .table(target.getTable())
                .pooler(target.getPooler())
                .checksumValidation(!properties.isDisableChecksumValidation())
                .strictOrdering(properties.isStrictOrdering())
                .redoEdited(properties.isRedoEdited())
                .strictChecks(properties.isStrictChecks())
                .allowExistingTables(target.isAllowExistingTables())
                .onFailure(properties.getOnFailure())
                .waitTimeout(properties.getWaitTimeout())
                .lockWait(properties.getLockWait())
                .lockTimeout(properties.getLockTimeout())
                .lockRetries(properties.getLockRetries())
                .statementTimeout(properties.getStatementTimeout())
                .scriptTimeout(properties.getScriptTimeout())
                .runTimeout(properties.getRunTimeout())
                .batchRest(properties.getBatchRest())
                .holdWhile(properties.getHoldWhile())
                .listener(reporter.listenerFor(name));
        BuildRequest build = BuildRequest.ofThisProcess();
        if (name.equals(Target.DEFAULT) && build != null && build.isFor("convert")) {
            LiquibaseSettingsCheck.giveToConversion(context.getEnvironment(), target, builder);
        } else if (name.equals(Target.DEFAULT) && target.getLayout().equalsIgnoreCase("liquibase")) {
            LiquibaseSettingsCheck.check("liquibase", context.getEnvironment());
            LiquibaseSettingsCheck.checkOffSwitch(context.getEnvironment(), properties.isStrictChecks());
        } else if (name.equals(Target.DEFAULT)
                && LiquibaseSettingsCheck.areThere(context.getEnvironment())
                && !ConvertedChangelogs.of(target, context).isEmpty()) {
            LiquibaseSettingsCheck.checkForConverted(context.getEnvironment(), Set.copyOf(List.of(env())));
            LiquibaseSettingsCheck.checkOffSwitch(context.getEnvironment(), properties.isStrictChecks());
        }
        for (Map.Entry<String, String> placeholder : target.getPlaceholders().entrySet()) {
            builder.placeholder(placeholder.getKey(), placeholder.getValue());
            // Also sets the value under the environment variable's name, which fills the placeholder in any letter
            // case.
            String end = ("_PLACEHOLDERS_" + placeholder.getKey())
                    .toUpperCase(Locale.ROOT)
                    .replace('.', '_');
            String prefix = name.equals(Target.DEFAULT)
                    ? "PILGRIM"
                    : "PILGRIM_TARGETS_" + name.replace("-", "").toUpperCase(Locale.ROOT);
            if (context.getEnvironment().containsProperty(prefix + end)) {
                builder.placeholder("PILGRIM" + end, placeholder.getValue());
            }
        }
        FlywayProperties flyway = name.equals(Target.DEFAULT) ? FlywayProperties.of(context.getEnvironment()) : null;
        FlywayTakeover inCode = flyway == null ? null : takeover();
        if (flyway != null && (inCode == null || FlywayBeanFinder.isBoots(context))) {
            flyway.applyTo(builder.flywayCode(new FlywayBeanFinder(context).code()));
        }
        if (flyway != null && inCode != null) {
            inCode.configure(builder, flyway);
        }
        for (Map.Entry<String, String> option : target.getDatabaseOptions().entrySet()) {
            // Restores the hyphens, since Spring binds the underscores of an environment variable as dots.
            builder.databaseOption(option.getKey().replace('.', '-'), option.getValue());
        }
        for (Check check : checks(properties)) {
            builder.check(check);
        }
        for (PilgrimListener listener :
                context.getBeanProvider(PilgrimListener.class).orderedStream().toList()) {
            builder.listener(listener);
        }
        return builder;
    }

    private Pilgrim customized(String name, PilgrimBuilder builder) {
        for (PilgrimCustomizer customizer :
                context.getBeanProvider(PilgrimCustomizer.class).orderedStream().toList()) {
            customizer.customize(name, builder);
        }
        return builder.build();
    }

    private String[] env() {
        List<String> named = properties.getEnv();
        String[] active = context.getEnvironment().getActiveProfiles();
        return named != null
                ? named.toArray(new String[0])
                : active.length > 0 ? active : context.getEnvironment().getDefaultProfiles();
    }

    static Set<Check> checks(PilgrimProperties properties) {
        Set<Check> checks = new HashSet<>();
        if (properties.isValidateMigrationOrder()) {
            checks.add(Check.MIGRATION_ORDER);
        }
        if (properties.isValidateChecksums()) {
            checks.add(Check.CHECKSUMS);
        }
        if (properties.isValidateLatest()) {
            checks.add(Check.LATEST);
        }
        return checks;
    }
}
