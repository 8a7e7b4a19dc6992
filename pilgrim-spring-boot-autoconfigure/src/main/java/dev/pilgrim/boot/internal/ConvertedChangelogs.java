package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.boot.PilgrimTargetProperties;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;

/**
 * Finds the Liquibase changelogs that the scripts were converted from. It reads the scripts' first lines, and needs no
 * database.
 */
final class ConvertedChangelogs {
    private static final int HEAD_BYTES = 4096;
    private static final Pattern HEAD =
            Pattern.compile("\uFEFF?-- Converted by Pilgrim from liquibase .*\\R-- Changelog: (.+)");

    private ConvertedChangelogs() {}

    static List<String> of(PilgrimTargetProperties target, ResourcePatternResolver resources) {
        List<String> changelogs = new ArrayList<>();
        for (String location : target.getDirectory().isEmpty()
                ? List.of("classpath:" + OnDefaultTargetCondition.DEFAULT_FOLDER)
                : target.getDirectory()) {
            String folder = location.startsWith("classpath")
                    ? location.replaceFirst("^classpath\\*?:/?", "classpath*:")
                    : location.replaceFirst("^(file(system)?:)?", "file:");
            try {
                for (Resource script :
                        resources.getResources(folder.replace("{vendor}", "*").replaceFirst("/?$", "/") + "**/*.sql")) {
                    Matcher head = HEAD.matcher(headOf(script));
                    if (head.lookingAt()) {
                        changelogs.add(head.group(1).strip());
                        break;
                    }
                }
            } catch (IOException e) {
                throw NOTHING_CHANGED.failure(
                        "Cannot read the location " + location + ": " + e + ".",
                        "Check the path and its permissions.",
                        e);
            }
        }
        return changelogs;
    }

    private static String headOf(Resource script) throws IOException {
        try (InputStream in = script.getInputStream()) {
            return new String(in.readNBytes(HEAD_BYTES), UTF_8);
        }
    }
}
