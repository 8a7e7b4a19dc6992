package dev.pilgrim.gradle;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.ProjectLayout;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.provider.ProviderFactory;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.UntrackedTask;
import org.gradle.jvm.toolchain.JavaLauncher;
import org.gradle.process.ExecOperations;

/** Runs one command, in a process on the project's class path. The request goes to its standard input, where no other user can read it. */
@UntrackedTask(because = "its state is in a database")
@SuppressWarnings("JavaxInjectOnAbstractMethod") // Gradle implements them
public abstract class PilgrimTask extends DefaultTask {
    @Internal
    public abstract Property<String> getCommand();

    /** Returns whether the project's classes are on the class path. */
    @Internal
    public abstract Property<Boolean> getCompiled();

    /** Returns the properties for this task alone, over those of the extension. */
    @Internal
    public abstract MapProperty<String, String> getSettings();

    @Internal
    public abstract MapProperty<String, String> getSharedSettings();

    @Internal
    public abstract ListProperty<String> getProfiles();

    @Classpath
    public abstract ConfigurableFileCollection getProjectClasspath();

    @Classpath
    public abstract ConfigurableFileCollection getPilgrimClasspath();

    @Internal
    public abstract Property<JavaLauncher> getLauncher();

    @Inject
    protected abstract ExecOperations getProcesses();

    @Inject
    protected abstract ProviderFactory getProviders();

    @Inject
    protected abstract ProjectLayout getLayout();

    @TaskAction
    public void run() throws IOException {
        ByteArrayOutputStream request = new ByteArrayOutputStream();
        request().store(request, null);
        // A service runs with the Pilgrim of its own starter.
        boolean hasStarter = getProjectClasspath().getFiles().stream()
                .anyMatch(file -> file.getName().startsWith("pilgrim-spring-boot-autoconfigure"));
        int code = getProcesses()
                .javaexec(java -> {
                    java.setExecutable(getLauncher().get().getExecutablePath().getAsFile());
                    java.setClasspath(
                            hasStarter
                                    ? getProjectClasspath().plus(getPilgrimClasspath())
                                    : getPilgrimClasspath().plus(getProjectClasspath()));
                    java.getMainClass().set("dev.pilgrim.commands.BuildMain");
                    java.jvmArgs("-XX:TieredStopAtLevel=1");
                    java.setWorkingDir(getLayout().getProjectDirectory().getAsFile());
                    java.setStandardInput(new ByteArrayInputStream(request.toByteArray()));
                    java.setIgnoreExitValue(true);
                })
                .getExitValue();
        if (code != 0) {
            throw new GradleException(getName() + " has failed. The reason is above.");
        }
    }

    private Properties request() {
        Properties request = new Properties();
        boolean servesCompiler = !getCompiled().get() && !getCommand().get().equals("new");
        boolean hasOwnDatabase = servesCompiler && getSettings().get().containsKey("url");
        if (servesCompiler && !hasOwnDatabase) {
            throw new GradleException(
                    getName() + " runs before each compilation, so it needs a database of its own in its setting url.");
        }
        Stream.of(getSharedSettings(), getSettings())
                .forEach(settings ->
                        settings.get().forEach((name, value) -> request.setProperty("pilgrim." + name, value)));
        if (!getProfiles().get().isEmpty()) {
            request.setProperty(
                    "spring.profiles.active", String.join(",", getProfiles().get()));
        }
        // What -D says of the application's database must not steer a step that has one of its own.
        for (String prefix :
                hasOwnDatabase ? List.of("spring.", "flyway.") : List.of("spring.", "flyway.", "pilgrim.")) {
            request.putAll(given(prefix));
            given(prefix).forEach((name, value) -> request.setProperty("given." + name, value));
        }
        // The flags that are harmful to miss, in case they lack their prefix.
        Stream.of("dry", "steps", "script")
                .forEach(prefix -> given(prefix).keySet().forEach(name -> request.setProperty("given." + name, "")));
        request.putAll(Map.of(
                "command",
                getCommand().get(),
                "build",
                "GRADLE",
                "compiled",
                getCompiled().get().toString(),
                "classpath",
                getProjectClasspath().getAsPath()));
        return request;
    }

    private Map<String, String> given(String prefix) {
        Map<String, String> given =
                new HashMap<>(getProviders().gradlePropertiesPrefixedBy(prefix).get());
        given.putAll(getProviders().systemPropertiesPrefixedBy(prefix).get());
        return given;
    }
}
