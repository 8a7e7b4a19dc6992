package dev.pilgrim.maven;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.model.Resource;
import org.apache.maven.plugin.logging.Log;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** A module's scripts, classes and jars. */
record ProjectFiles(MavenProject project) {
    private static final Set<String> COPYING_GOALS =
            Set.of("copy-resources", "unpack", "unpack-dependencies", "run", "exec", "java", "execute");

    /** The compilation ran on a copy of the project, and a plugin may have added folders to that one alone. */
    private List<Path> resources() {
        return Stream.concat(
                        Stream.concat(
                                        project.getResources().stream(),
                                        project.getExecutionProject().getResources().stream())
                                .map(Resource::getDirectory),
                        addedResources())
                .map(project.getBasedir().toPath()::resolve)
                .distinct()
                .toList();
    }

    /** Those of build-helper, also before its goal has run. */
    private Stream<String> addedResources() {
        return executions()
                .filter(execution -> execution.getGoals().contains("add-resource"))
                .map(execution -> execution.getConfiguration() instanceof Xpp3Dom settings
                        ? settings.getChild("resources")
                        : null)
                .filter(Objects::nonNull)
                .flatMap(resources -> Stream.of(resources.getChildren()))
                .map(resource -> resource.getChild("directory"))
                .filter(Objects::nonNull)
                .map(Xpp3Dom::getValue);
    }

    private Stream<PluginExecution> executions() {
        return project.getBuildPlugins().stream().flatMap(plugin -> plugin.getExecutions().stream());
    }

    /** Whether a script without a source may be one that the build has put there. */
    private boolean mayCopyFiles() {
        return project.getExecutionProject().getResources().stream()
                        .anyMatch(resource -> resource.getTargetPath() != null)
                || executions()
                        .anyMatch(execution -> execution.getGoals().stream().anyMatch(COPYING_GOALS::contains));
    }

    boolean haveStarter() {
        return project.getArtifacts().stream()
                .anyMatch(artifact -> artifact.getArtifactId().equals("pilgrim-spring-boot-autoconfigure"));
    }

    boolean usePilgrim() {
        return !project.getPackaging().equals("pom")
                && (haveStarter()
                        || resources().stream().anyMatch(folder -> Files.isDirectory(folder.resolve("migrations"))));
    }

    List<String> classPath(boolean isCompiled) {
        Stream<String> own = isCompiled
                ? Stream.of(project.getBuild().getOutputDirectory())
                : resources().stream().map(Path::toString);
        return Stream.concat(
                        own,
                        project.getArtifacts().stream()
                                .filter(artifact -> artifact.getFile() != null
                                        && artifact.getArtifactHandler().isAddedToClasspath())
                                .map(artifact -> artifact.getFile().getPath()))
                .toList();
    }

    /** Maven keeps the copy of a script that was renamed or deleted, and that would run. Folders that another plugin has filled stay. */
    void removeStaleScripts(Log log) throws IOException {
        Path output = Path.of(project.getBuild().getOutputDirectory());
        if (!Files.isDirectory(output)) {
            return;
        }
        try (Stream<Path> files = Files.walk(output)) {
            for (Path script : files.filter(file -> file.toString().endsWith(".sql"))
                    .map(output::relativize)
                    .toList()) {
                Path folder = script.getParent();
                Path location =
                        folder != null && folder.getFileName().toString().matches("\\d{4}-\\d\\d-\\d\\d|repeatable")
                                ? folder.getParent()
                                : folder;
                if (location == null || !hasSource(location) || hasSource(script)) {
                    continue;
                }
                if (mayCopyFiles()) {
                    log.warn(output.resolve(script)
                            + " is in no resource folder. Unless your build copies it there, run mvn clean");
                } else {
                    Files.delete(output.resolve(script));
                    log.info("Removed " + output.resolve(script) + ", whose source is gone");
                }
            }
        }
    }

    private boolean hasSource(Path relative) {
        return resources().stream().anyMatch(folder -> Files.exists(folder.resolve(relative)));
    }
}
