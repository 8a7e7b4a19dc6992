package dev.pilgrim.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectMapper;

/** The files of this checkout. */
final class Project {
    static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
    static final String VERSION = Pattern.compile("<version>(.*?)<")
            .matcher(read("pom.xml"))
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);

    private Project() {}

    static String read(String file) {
        try {
            return Files.readString(ROOT.resolve(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The starter's properties by name, from the metadata that its build generates. */
    static Map<String, JsonNode> properties() {
        return new ObjectMapper()
                .readTree(read(
                        "pilgrim-spring-boot-autoconfigure/target/classes/META-INF/spring-configuration-metadata.json"))
                .get("properties")
                .valueStream()
                .collect(Collectors.toMap(property -> property.get("name").asString(), property -> property));
    }
}
