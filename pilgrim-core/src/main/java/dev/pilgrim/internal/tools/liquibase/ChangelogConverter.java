package dev.pilgrim.internal.tools.liquibase;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.migration.MigrationScanner;
import dev.pilgrim.internal.migration.layout.LiquibaseLayout;
import dev.pilgrim.internal.migration.script.EnvCondition;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.Placeholders;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import dev.pilgrim.internal.tools.replay.ComparisonDatabase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Converts a Liquibase changelog of any format to scripts. Nothing is written unless the scripts give the same result
 * as Liquibase.
 */
public final class ChangelogConverter {
    private final Configuration configuration;
    private final ChangelogRunner runner;
    private final ChangelogRunner.Source source;
    private final ComparisonDatabase scratch;

    private ChangelogConverter(
            Configuration configuration,
            ChangelogRunner runner,
            ChangelogRunner.Source source,
            ComparisonDatabase scratch) {
        this.configuration = configuration;
        this.runner = runner;
        this.source = source;
        this.scratch = scratch;
    }

    /** Converts the changelog, and returns the id of each changeset's script. */
    public static Map<String, String> convert(
            Configuration configuration, String changelog, Path directory, Consumer<Finding> notes) {
        Sources sources = configuration.sources();
        if (!sources.areOwn() && !sources.layout().equals(LiquibaseLayout.NAME)) {
            throw new SettingsException(
                    "A changelog is Liquibase's, and the layout is " + sources.layout() + ".",
                    "Set `layout` to liquibase.");
        }
        ChangelogRunner runner = runner(sources.loader());
        ChangelogRunner.Source source = source(changelog, sources);
        try (ComparisonDatabase scratch = new ComparisonDatabase(configuration)) {
            AtomicFolder target = new AtomicFolder(Path.of(directory
                    .toString()
                    .replace("{vendor}", scratch.connection().vendor())));
            return new ChangelogConverter(configuration, runner, source, scratch).convert(target, notes);
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The conversion", e);
        } catch (PilgrimException e) {
            // Masks secrets, since Liquibase's messages contain its SQL with the values of placeholders.
            SecretMasker secrets = configuration.secrets();
            String masked = secrets.mask(e.problem());
            throw masked.equals(e.problem()) && e.getCause() == null
                    ? e
                    : Effect.UNSTATED.failure(masked, Failure.of(e).nextStep());
        }
    }

    private static ChangelogRunner runner(ClassLoader loader) {
        if (loader.getResource("liquibase/Liquibase.class") == null) {
            throw new SettingsException(
                    "The conversion needs your own Liquibase, which is not on the class path.",
                    "Give its jar and the jars that it needs in `classpath`, as in 'lib/*'. In a build, keep the dependency until the conversion is done.");
        }
        if (loader.getResource("liquibase/changelog/FastCheckService.class") == null) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "The conversion needs Liquibase 4.29 or later, and the one on the class path is older.",
                    "Use a later version for the conversion, such as 4.33.0. In a Boot project, set liquibase.version.");
        }
        return ServiceLoader.load(ChangelogRunner.class, loader)
                .findFirst()
                .orElseThrow(() -> new SettingsException(
                        "The conversion needs dev.pilgrim:pilgrim-liquibase.", "Add that dependency."));
    }

    private static ChangelogRunner.Source source(String changelog, Sources sources) {
        String name = changelog.replaceFirst("^classpath\\*?:/*", "").replace('\\', '/');
        Stream<Path> folders = sources.named()
                ? sources.locations().stream()
                        .filter(location -> !location.startsWith("classpath"))
                        .map(Locations::onDisk)
                : sources.loader().getResource(name) != null
                        ? Stream.empty()
                        : Stream.of(Path.of("src/main/resources"), Path.of(""));
        List<Path> roots =
                folders.filter(Files::isDirectory).map(Path::toAbsolutePath).toList();
        // Requires the exact path and does not guess, since the path is part of each changeset's identity.
        if (Path.of(name).isAbsolute()
                || (sources.loader().getResource(name) == null
                        && roots.stream().noneMatch(root -> Files.isRegularFile(root.resolve(name))))) {
            throw new SettingsException(
                    "There is no changelog " + Excerpt.line(name, 300) + (roots.isEmpty() ? "" : " in " + roots + " or")
                            + " on the class path.",
                    "Name it as Liquibase's own settings do, and the folder at which that path starts in `directory` (--dir).");
        }
        // Liquibase itself ignores the case of a parameter's name.
        Map<String, String> parameters = new HashMap<>(sources.placeholders());
        parameters.keySet().removeIf(key -> key.startsWith(Placeholders.VARIABLE));
        return new ChangelogRunner.Source(name, roots, sources.loader(), parameters);
    }

    private Map<String, String> convert(AtomicFolder target, Consumer<Finding> notes) throws SQLException {
        ChangelogRenderer renderings = new ChangelogRenderer(runner, source, scratch);
        List<RenderedChangeset> all = renderings.render(
                EnvCondition.inLowerCase(configuration.sources().env()));
        List<RenderedChangeset> changesets =
                all.stream().filter(changeset -> changeset.leftOut().isEmpty()).toList();
        if (changesets.isEmpty()) {
            throw NOTHING_WRITTEN.failure(
                    "The changelog has no changeset for this kind of database.",
                    "Check the changelog, and `scratch-url`.");
        }
        refuseScratchName(changesets);
        List<Finding> onSettings =
                LastingSettings.check(changesets, scratch.connection().dialect());
        StatementText sql = new StatementText(
                scratch.connection().dialect(), scratch.connection().session().client());
        ConversionProof proof = new ConversionProof(runner, source, scratch);
        ConvertedScripts scripts = new ConvertedScripts(source, changesets, sql, false);
        List<String> differences = proof.differences(asScripts(scripts), renderings.complete);
        ConvertedScripts inPlace =
                differences.isEmpty() ? scripts : new ConvertedScripts(source, changesets, sql, true);
        if (!inPlace.texts.equals(scripts.texts)) {
            scripts = inPlace;
            differences = proof.differences(asScripts(scripts), renderings.complete);
        }
        if (!differences.isEmpty()) {
            throw new ValidationException(
                    differences,
                    "The scripts would not do what Liquibase does, so nothing was written. In a copy of the changelog, write the changeset"
                            + " that causes this as plain SQL that needs no setting of an earlier one, under the same path, id and author.");
        }
        // The files are UTF-8. A byte order mark stops the encoding setting from being applied to them.
        target.write(scripts.texts, configuration.sources().encoding().equals(UTF_8) ? "" : "\uFEFF");
        scripts.remarks.forEach(notes);
        onSettings.forEach(notes);
        ChangelogNotes.of(source, all, renderings, proof.varying).forEach(notes);
        return scripts.ids;
    }

    /**
     * Refuses SQL that is qualified with the scratch database's name. Where a schema is a database, as on MySQL, that
     * name would send every run to the scratch database.
     */
    private void refuseScratchName(List<RenderedChangeset> changesets) {
        Session session = scratch.connection().session();
        String database = session.location().schema();
        Pattern qualifier = Pattern.compile("(?<![\\w$'])" + Pattern.quote(database) + "[`\"]?\\.[`\"\\w]");
        ProblemReport problems = new ProblemReport(Effect.NOTHING_WRITTEN);
        for (RenderedChangeset changeset :
                session.schemas().nestsSchemas() || database.isEmpty() || database.equals("main")
                        ? List.<RenderedChangeset>of()
                        : changesets) {
            if (changeset.statements().stream().anyMatch(qualifier.asPredicate())) {
                problems.add(
                        changeset.id() + " has the name of the scratch database in its SQL",
                        "Take the name out of the changeset, or make it a placeholder.");
            }
        }
        problems.throwIfAny();
    }

    /** Returns the scripts in the order in which they run, with the repeatable ones last. */
    private List<Script> asScripts(ConvertedScripts scripts) {
        return scripts.texts.entrySet().stream()
                .map(script -> Script.ofText(
                        script.getKey(),
                        script.getKey().startsWith(MigrationScanner.REPEATABLE)
                                ? ScriptRole.REPEATABLE
                                : ScriptRole.VERSIONED,
                        script.getValue(),
                        configuration.sources().placeholders()))
                .sorted(Comparator.comparing(script -> script.role() == ScriptRole.REPEATABLE))
                .toList();
    }
}
