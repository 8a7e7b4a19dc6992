package dev.pilgrim.maven;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.ToolchainManager;
import org.jspecify.annotations.Nullable;

/** Runs the command that its goal is named after, in a process on the project's class path. */
public abstract class CommandMojo extends AbstractMojo {
    private static final String FROM_SOURCES = "-from-sources";

    /** Pilgrim's properties, without their prefix. They come before the application's own, and after those given with -D. */
    @Parameter
    private Map<String, @Nullable String> properties = Map.of();

    /** The Spring profiles to activate. */
    @Parameter(property = "spring-boot.run.profiles")
    private List<String> profiles = List.of();

    /** Whether to do nothing. */
    @Parameter(property = "pilgrim.skip")
    private boolean skip;

    @Parameter(defaultValue = "${project}", readonly = true)
    private @Nullable MavenProject project;

    @Parameter(defaultValue = "${session}", readonly = true)
    private @Nullable MavenSession session;

    @Parameter(defaultValue = "${mojoExecution}", readonly = true)
    private @Nullable MojoExecution execution;

    @Inject
    private @Nullable ToolchainManager toolchains;

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        MavenProject module = requireNonNull(project);
        String goal = requireNonNull(execution).getGoal();
        boolean isCompiled = !goal.equals("new") && !goal.endsWith(FROM_SOURCES);
        ProjectFiles files = new ProjectFiles(module);
        if (skip || (requireNonNull(session).getProjects().size() > 1 && !files.usePilgrim() && properties.isEmpty())) {
            getLog().info("Skipping " + module.getArtifactId());
            return;
        }
        try {
            if (isCompiled) {
                files.removeStaleScripts(getLog());
            }
            List<String> own = files.classPath(isCompiled);
            List<String> tool = execution.getMojoDescriptor().getPluginDescriptor().getArtifacts().stream()
                    .map(Artifact::getFile)
                    .map(File::getPath)
                    .toList();
            // A service runs with the Pilgrim of its own starter.
            List<String> classPath = (files.haveStarter()
                            ? Stream.concat(own.stream(), tool.stream())
                            : Stream.concat(tool.stream(), own.stream()))
                    .toList();
            if (new JavaProcess(module, new Jdk(requireNonNull(toolchains), session, module).java())
                            .run(classPath, request(goal, isCompiled, own))
                    != 0) {
                throw new MojoFailureException("pilgrim:" + goal + " has failed. The reason is above.");
            }
        } catch (IOException e) {
            throw new MojoExecutionException("Cannot run pilgrim:" + goal + ": " + e, e);
        }
    }

    private Properties request(String goal, boolean isCompiled, List<String> classPath) throws MojoFailureException {
        Properties request = new Properties();
        properties.forEach(
                (name, value) -> request.setProperty("pilgrim." + name, Objects.requireNonNullElse(value, "")));
        if (goal.equals("fresh" + FROM_SOURCES) && !properties.containsKey("url")) {
            throw new MojoFailureException(
                    goal + " empties a database in every build, so it needs one of its own in the property url.");
        }
        if (!profiles.isEmpty()) {
            request.setProperty("spring.profiles.active", String.join(",", profiles));
        }
        List<String> asked = requireNonNull(session).getGoals();
        boolean servesAnother = goal.endsWith(FROM_SOURCES)
                && asked.stream()
                        .anyMatch(other -> other.matches("(.*:)?pilgrim(-maven-plugin)?:.*") && !other.contains(goal));
        if (servesAnother && !properties.containsKey("url")) {
            throw new MojoFailureException(
                    goal
                            + " would migrate the application's database before the goal that was asked for. Give it a database of its own in the property url.");
        }
        addFlywayProperties(request);
        // What -D says of the application's database must not steer a step that has one of its own.
        Properties given = session.getUserProperties();
        given.stringPropertyNames().stream()
                .filter(name -> name.matches("(spring|flyway)\\..*")
                        || (name.startsWith("pilgrim.")
                                && !(goal.endsWith(FROM_SOURCES) && properties.containsKey("url"))))
                .forEach(name -> request.setProperty(name, given.getProperty(name)));
        given.stringPropertyNames().stream()
                .filter(name -> request.containsKey(name) || !name.startsWith("pilgrim."))
                .forEach(name -> request.setProperty("given." + name, given.getProperty(name)));
        request.putAll(Map.of(
                "command",
                goal.replace(FROM_SOURCES, ""),
                "build",
                "MAVEN",
                "interactive",
                String.valueOf(session.getRequest().isInteractiveMode() && hasConsole()),
                "compiled",
                String.valueOf(isCompiled),
                "classpath",
                String.join(File.pathSeparator, classPath)));
        return request;
    }

    @SuppressWarnings(
            "SystemConsoleNull") // from JDK 22 to 24 it says yes too often, and then the process finds no terminal
    private static boolean hasConsole() {
        return System.console() != null;
    }

    /** Passes on the POM's {@code flyway.*} properties, as Flyway's plugin reads them. A Spring Boot project has its own settings. */
    private void addFlywayProperties(Properties request) {
        Properties own = requireNonNull(project).getProperties();
        List<String> names = own.stringPropertyNames().stream()
                .filter(name ->
                        name.startsWith("flyway.") && !name.matches("flyway\\.(?!placeholders\\.)(.*[.-])?version"))
                .sorted()
                .toList();
        if (!new ProjectFiles(project).haveStarter()) {
            names.forEach(name -> request.setProperty(name, own.getProperty(name)));
        } else if (!names.isEmpty()) {
            getLog().warn("Pilgrim takes the application's settings, and does not read the POM's "
                    + String.join(", ", names) + ". Move what you need to spring.flyway.*.");
        }
    }
}
