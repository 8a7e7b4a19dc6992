package dev.pilgrim.maven;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.maven.model.Resource;
import org.apache.maven.project.MavenProject;

/** A module's scripts, classes and jars. */
record ProjectFiles(MavenProject project) {
    private List<Path> resources() {
        return project.getResources().stream()
                .map(Resource::getDirectory)
                .distinct()
                .map(Path::of)
                .toList();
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
    void removeStaleScripts(Consumer<Path> log) throws IOException {
        Path output = Path.of(project.getBuild().getOutputDirectory());
        if (!Files.isDirectory(output)
                || project.getResources().stream().anyMatch(resource -> resource.getTargetPath() != null)) {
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
                if (location != null && hasSource(location) && !hasSource(script)) {
                    Files.delete(output.resolve(script));
                    log.accept(output.resolve(script));
                }
            }
        }
    }

    private boolean hasSource(Path relative) {
        return resources().stream().anyMatch(folder -> Files.exists(folder.resolve(relative)));
    }
}
