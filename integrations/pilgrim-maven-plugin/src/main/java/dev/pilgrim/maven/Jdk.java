package dev.pilgrim.maven;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.jspecify.annotations.Nullable;

/** Finds the JDK that the project is compiled with, since Maven's own may be too old for its classes. */
record Jdk(ToolchainManager toolchains, MavenSession session, MavenProject project) {
    private static final Pattern BEFORE_17 = Pattern.compile("JAVA_VERSION=\"(\\d|1[0-6])\\b");

    /** Maven's own java if there is no toolchain, or one that is too old for Pilgrim. */
    Path java() throws IOException {
        Toolchain toolchain = toolchain();
        String tool = toolchain == null ? null : toolchain.findTool("java");
        Path release =
                tool == null ? null : Path.of(tool).resolveSibling("../release").normalize();
        return tool == null
                        || (release != null
                                && Files.exists(release)
                                && BEFORE_17.matcher(Files.readString(release)).find())
                ? Path.of(System.getProperty("java.home"), "bin", "java")
                : Path.of(tool);
    }

    /** The compiler's own comes before that of the build. */
    private @Nullable Toolchain toolchain() {
        Plugin compiler = project.getPlugin("org.apache.maven.plugins:maven-compiler-plugin");
        Xpp3Dom wanted = compiler != null && compiler.getConfiguration() instanceof Xpp3Dom settings
                ? settings.getChild("jdkToolchain")
                : null;
        List<Toolchain> found = wanted == null
                ? List.of()
                : toolchains.getToolchains(
                        session,
                        "jdk",
                        Stream.of(wanted.getChildren()).collect(Collectors.toMap(Xpp3Dom::getName, Xpp3Dom::getValue)));
        return found.isEmpty() ? toolchains.getToolchainFromBuildContext("jdk", session) : found.get(0);
    }
}
