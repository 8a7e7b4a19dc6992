package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.commands.InProcessCli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the product against the record in api/. With -Dapi.write=true what is new is added; nothing is ever taken out. */
class ApiRecordTest {
    private static void assertRecorded(String name, Stream<String> lines) throws IOException {
        Path file = Path.of("api", name);
        Set<String> present = lines.collect(Collectors.toCollection(TreeSet::new));
        assertThat(Files.readAllLines(file).stream().filter(line -> !present.contains(line)))
                .as("released, and now gone or changed")
                .isEmpty();
        if (Boolean.getBoolean("api.write")) {
            Files.writeString(file, String.join("\n", present) + "\n");
        }
        present.removeAll(Set.copyOf(Files.readAllLines(file)));
        assertThat(present)
                .as("new: hide it, or keep it for good with -Dapi.write=true")
                .isEmpty();
    }

    @Test
    void typesAndSignatures() throws IOException {
        assertRecorded("java.txt", JavaApi.types().stream().flatMap(JavaApi::signatures));
    }

    @Test
    void properties() throws IOException {
        assertRecorded(
                "properties.txt",
                Project.properties().entrySet().stream()
                        .map(property -> property.getKey() + ": "
                                + property.getValue().get("type").asString()
                                + (property.getValue().has("defaultValue")
                                        ? " = " + property.getValue().get("defaultValue")
                                        : "")));
    }

    @Test
    void commandsAndFlags() throws IOException {
        assertRecorded("cli.txt", InProcessCli.grammar().stream());
    }

    @Test
    void exitCodesAndJsonKeys() throws IOException {
        assertRecorded("json.txt", JsonKeys.ofAllCommands().stream());
    }

    @Test
    void eachPublicTypeHasJavadocAndShowsNothingInternal() {
        assertThat(JavaApi.types()).allSatisfy(type -> {
            assertThat(JavaApi.source(type))
                    .containsPattern("(?s)\\*/\\s*(@[^/]*)?(public |final )*(class|enum|@?interface) "
                            + type.getSimpleName() + "\\b");
            assertThat(JavaApi.signatures(type)).noneMatch(line -> line.contains(".internal."));
        });
    }
}
