package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The main class that the Maven and Gradle plugins start, on the project's class path. It is not public API. */
public final class BuildMain {
    private static final String STARTER = "dev.pilgrim.boot.internal.BuildStart";
    private static final Pattern CODE_FOR_PILGRIM = Pattern.compile(
            "(?m)^import (dev\\.pilgrim|org\\.flywaydb)\\.[\\w.]*(Migration|PilgrimCustomizer|PilgrimSchemas|PilgrimDataSource|\\*)");

    private BuildMain() {}

    /** Reads a {@link BuildRequest}, runs it and exits. */
    public static void main(String[] unused) throws IOException {
        BuildRequest request = BuildRequest.read(new InputStreamReader(System.in, StandardCharsets.ISO_8859_1));
        String output = request.setting("output");
        Terminal terminal = request.openTerminal();
        System.exit(new CommandRunner(terminal).reporting(() -> {
            request.refuseFlagsWithoutPrefix();

            if (output != null) {
                terminal.log("The result goes to " + output + ".");
            }
            if (!request.isCompiled() && request.command().is(Command.Trait.CHANGES_DATABASE)) {
                checkUncompiledCode(request, terminal);
            }
            return BuildMain.class.getClassLoader().getResource(STARTER.replace('.', '/') + ".class") != null
                    ? inApplication(request, terminal)
                    : alone(request, terminal);
        }));
    }

    /**
     * Refuses to run while the project's code for Pilgrim is not compiled, since a migration would be skipped. Only
     * warns if the build step has its own database.
     */
    private static void checkUncompiledCode(BuildRequest request, Terminal terminal) {
        Path source = codeForPilgrim();
        if (source != null && request.setting("url") == null) {
            throw NOTHING_CHANGED.wrongSetting(
                    source + " is code for Pilgrim, and this step runs before it is compiled.",
                    "Give this step a database of its own, in the plugin's `url`.");
        } else if (source != null) {
            terminal.log("warning: " + source + " is not compiled yet, so only the SQL scripts run");
        }
    }

    private static @Nullable Path codeForPilgrim() {
        return filesIn(Path.of("src/main"), ".java", ".kt").stream()
                .filter(file -> CODE_FOR_PILGRIM.matcher(text(file)).find())
                .findFirst()
                .orElse(null);
    }

    private static int alone(BuildRequest request, Terminal terminal) {
        List<String> words = request.words(true);
        request.properties().forEach((name, value) -> {
            if (name.startsWith("spring.flyway.")) {
                System.setProperty(name, value);
            }
        });
        if (!request.classPath().isEmpty() && request.setting("classpath") == null) {
            words.add("--classpath="
                    + request.classPath().stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
        }
        CommandProcess.run(terminal, words.toArray(String[]::new));
        return 0;
    }

    /** Starts the Spring application. The starter then runs the command and exits, before any other bean is created. */
    private static int inApplication(BuildRequest request, Terminal terminal) {
        // Parses the command here, so that wrong usage is refused before the application starts.
        HostedCommand.ofBuild(request, terminal);
        request.passToApplication();
        request.properties().forEach(System::setProperty);
        System.setProperty("spring.devtools.restart.enabled", "false");
        try {
            Class.forName(STARTER)
                    .getMethod("run", String.class)
                    .invoke(null, request.isCompiled() ? application(request) : "");
        } catch (ReflectiveOperationException e) {
            throw notStarted(e);
        }
        throw new PilgrimException(
                "The application's main method has ended without starting Pilgrim.",
                "Name the class that starts Spring in pilgrim.main-class.");
    }

    /**
     * Builds the error for an application that did not start. Spring reports its own failures, but not a failure that
     * happens before Spring starts.
     */
    private static PilgrimException notStarted(ReflectiveOperationException failure) {
        Throwable cause = failure;
        while (cause instanceof InvocationTargetException && cause.getCause() != null) {
            cause = cause.getCause();
        }
        boolean isReported = Stream.of(cause.getStackTrace())
                .anyMatch(frame -> frame.getClassName().equals("org.springframework.boot.SpringApplication"));
        String problem = "The application did not start, so nothing was changed.";
        if (isReported) {
            return new PilgrimException(
                    problem, "See the report above. With -Dpilgrim.stacktrace there is more.", failure);
        }
        // Shows the message only for class loading errors. Any other message comes from the application, and may hold a
        // secret.
        boolean isOfClass = cause instanceof LinkageError || cause instanceof ClassNotFoundException;
        return new PilgrimException(
                problem + " It ended with "
                        + (isOfClass ? cause.toString() : cause.getClass().getName()) + ".",
                cause instanceof UnsupportedClassVersionError
                        ? "Run the build on the JDK that compiles the project, or name that JDK as its toolchain."
                        : "With -Dpilgrim.stacktrace there is more.",
                failure);
    }

    /** Returns the name of the application's class, or "" if the module has none. */
    private static String application(BuildRequest request) {
        String named = request.setting("main-class");
        if (named != null) {
            return named;
        }
        List<String> found = new ArrayList<>();
        for (Path folder : request.classPath()) {
            filesIn(folder, ".class").stream()
                    .filter(file ->
                            text(file).contains("Lorg/springframework/boot/autoconfigure/SpringBootApplication;"))
                    .forEach(file -> found.add(folder.relativize(file)
                            .toString()
                            .replaceFirst("\\.class$", "")
                            .replace(File.separatorChar, '.')));
        }
        if (found.size() > 1) {
            throw new SettingsException(
                    "The project has several applications: " + String.join(", ", found) + ".",
                    "Name one in pilgrim.main-class.");
        } else if (found.isEmpty() && codeForPilgrim() != null) {
            throw new SettingsException(
                    codeForPilgrim()
                            + " is code for Pilgrim, and the project has no @SpringBootApplication that would make its beans.",
                    "Name the application's class in pilgrim.main-class.");
        }
        return found.isEmpty() ? "" : found.get(0);
    }

    private static List<Path> filesIn(Path folder, String... endings) {
        try (Stream<Path> files = Files.isDirectory(folder) ? Files.walk(folder) : Stream.empty()) {
            return files.filter(file -> Stream.of(endings).anyMatch(file.toString()::endsWith))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String text(Path file) {
        try {
            return Files.readString(file, StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
