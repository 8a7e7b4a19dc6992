package dev.pilgrim.gradle;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.plugins.JavaPlugin;
import org.gradle.api.plugins.JavaPluginExtension;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.SourceSet;
import org.gradle.jvm.toolchain.JavaToolchainService;

/** Adds one task for each command, such as {@code pilgrimStatus}. */
public final class PilgrimPlugin implements Plugin<Project> {
    private static final String FROM_SOURCES = "FromSources";
    private static final Map<String, String> TASKS = Map.ofEntries(
            Map.entry("Status", "Show where each script stands, or one script with its diff"),
            Map.entry("Up", "Apply what is pending, up to and including ID"),
            Map.entry("Down", "Revert all that was applied after ID, or else the script applied last"),
            Map.entry("Finish", "Do the work that up has left to the background"),
            Map.entry("Pause", "Make all workers stop the background work after their batch"),
            Map.entry("Resume", "Let the workers go on with work that is paused or has failed"),
            Map.entry("Redo", "Revert the last script and apply it again"),
            Map.entry("Reset", "Revert every script"),
            Map.entry("Fresh", "Drop every object, then apply all scripts"),
            Map.entry("New", "Write an empty script into today's folder"),
            Map.entry("Generate", "Write the next migration from the JPA entities"),
            Map.entry("CheckEntities", "Find changes to the JPA entities that no script has followed"),
            Map.entry("Squash", "Write one script that replaces all up to ID; delete nothing"),
            Map.entry("Current", "Print the id of the script applied last"),
            Map.entry("Baseline", "Record the pending scripts up to ID as applied, without running them"),
            Map.entry("Adopt", "Take over the history of the layout's tool"),
            Map.entry("Convert", "Rewrite the scripts in Pilgrim's layout, in place or into DIR"),
            Map.entry("Lint", "Find dangerous statements in the pending scripts or, with only a driver, in all"),
            Map.entry("Rehearse", "Run every script up, down and up on a scratch database"),
            Map.entry("Drift", "Find changes to the schema that no script made"),
            Map.entry("Dump", "Write the schema and the history to the schema file"),
            Map.entry("Load", "Fill an empty database from the schema file"),
            Map.entry("Create", "Create the database"),
            Map.entry("Drop", "Drop the database"),
            Map.entry("Wait", "Wait until the server takes connections, by default for up to a minute"),
            Map.entry("Validate", "Fail on a pending, drifted, failed or missing script; write nothing"),
            Map.entry("Repair", "Settle a failed, drifted, missing or renamed script"),
            Map.entry("Up" + FROM_SOURCES, "Apply what is pending before the project is compiled"),
            Map.entry(
                    "Fresh" + FROM_SOURCES, "Drop every object and apply all scripts before the project is compiled"));

    @Override
    public void apply(Project project) {
        project.getPluginManager().apply(JavaPlugin.class);
        PilgrimExtension extension = project.getExtensions().create("pilgrim", PilgrimExtension.class);
        JavaPluginExtension java = project.getExtensions().getByType(JavaPluginExtension.class);
        SourceSet main = java.getSourceSets().getByName(SourceSet.MAIN_SOURCE_SET_NAME);
        Configuration jars =
                project.getConfigurations().create("pilgrim", configuration -> configuration.setCanBeConsumed(false));
        ownJars().forEach(jar -> project.getDependencies().add(jars.getName(), jar));
        Provider<OneAtATime> turns = project.getGradle()
                .getSharedServices()
                .registerIfAbsent(
                        "pilgrim",
                        OneAtATime.class,
                        service -> service.getMaxParallelUsages().set(1));

        TASKS.forEach((name, description) -> project.getTasks().register("pilgrim" + name, PilgrimTask.class, task -> {
            boolean isCompiled = !name.equals("New") && !name.endsWith(FROM_SOURCES);
            task.setGroup("Pilgrim");
            task.usesService(turns);
            task.mustRunAfter(namedBefore(task.getName(), project).toArray());
            task.setDescription(description + ".");
            task.getCommand()
                    .set(name.replace(FROM_SOURCES, "")
                            .replaceAll("\\B[A-Z]", "-$0")
                            .toLowerCase(Locale.ROOT));
            task.getCompiled().set(isCompiled);
            task.getSharedSettings().set(extension.getSettings());
            task.getProfiles().convention(extension.getProfiles());
            task.getPilgrimClasspath().from(jars);
            task.getProjectClasspath()
                    .from(
                            isCompiled
                                    ? main.getRuntimeClasspath()
                                    : project.files(
                                            main.getResources().getSourceDirectories(),
                                            project.getConfigurations()
                                                    .getByName(main.getRuntimeClasspathConfigurationName())));
            task.getLauncher()
                    .convention(project.getExtensions()
                            .getByType(JavaToolchainService.class)
                            .launcherFor(java.getToolchain()));
        }));
    }

    /** Returns Pilgrim's tasks that the command line names before this one. Under the configuration cache Gradle keeps no such order. */
    private static List<String> namedBefore(String task, Project project) {
        List<String> named = project.getGradle().getStartParameter().getTaskNames().stream()
                .map(path -> path.substring(path.lastIndexOf(':') + 1))
                .filter(name -> name.startsWith("pilgrim") && TASKS.containsKey(name.substring("pilgrim".length())))
                .toList();
        return named.subList(0, Math.max(named.indexOf(task), 0));
    }

    /** The commands, without the command line's drivers. */
    private static List<String> ownJars() {
        try (InputStream list = PilgrimPlugin.class.getResourceAsStream("jars.txt")) {
            return new String(requireNonNull(list).readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
