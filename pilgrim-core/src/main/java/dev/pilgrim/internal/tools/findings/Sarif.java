package dev.pilgrim.internal.tools.findings;

import static dev.pilgrim.internal.tools.findings.ToolFindings.sorted;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.plan.status.Json;
import dev.pilgrim.internal.tools.lint.rules.Rule;
import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** Writes findings as SARIF 2.1.0, with each property that GitHub's code scanning requires. */
final class Sarif {
    private final File root = repositoryRoot();
    private final Map<String, Integer> rules = new HashMap<>();
    private final Map<String, Integer> occurrences = new HashMap<>();
    private String fileRead = "";
    private List<Integer> lineLengths = List.of();

    /**
     * Returns the root of the Git repository, or else the working directory. Code scanning expects paths relative to
     * that root.
     */
    private static File repositoryRoot() {
        File here = new File("").getAbsoluteFile();
        for (File folder = here; folder != null; folder = folder.getParentFile()) {
            if (new File(folder, ".git").exists()) {
                return folder;
            }
        }
        return here;
    }

    String of(List<Finding> findings) {
        List<Map<String, Object>> descriptions = new ArrayList<>();
        for (Finding finding : findings) {
            if (rules.putIfAbsent(finding.rule(), rules.size()) == null) {
                descriptions.add(describe(finding));
            }
        }
        Map<String, Object> run = sorted(Map.of(
                "tool", Map.of("driver", sorted(Map.of("name", "Pilgrim", "rules", descriptions))),
                "results", findings.stream().map(this::result).toList()));
        return Json.write(sorted(Map.of(
                "$schema", "https://json.schemastore.org/sarif-2.1.0.json", "version", "2.1.0", "runs", List.of(run))));
    }

    private static Map<String, Object> describe(Finding finding) {
        Rule general = finding instanceof ToolFinding found ? found.general() : null;
        String title = Character.toUpperCase(finding.rule().charAt(0))
                + finding.rule().substring(1).replace('-', ' ');
        return sorted(Map.of(
                "id", finding.rule(),
                "shortDescription", Map.of("text", title),
                "fullDescription", Map.of("text", title + (general == null ? "" : ": " + general.reason()) + "."),
                "help", Map.of("text", general == null ? finding.advice() : general.advice())));
    }

    private Map<String, Object> result(Finding finding) {
        String text = finding.subject() + ": " + finding.reason() + ". " + finding.advice();
        // The fingerprint leaves out the line number, so that an alert stays the same when lines are added above it.
        String hash = UUID.nameUUIDFromBytes((finding.rule() + finding.subject() + finding.reason()).getBytes(UTF_8))
                .toString()
                .replace("-", "");
        return sorted(Map.of(
                "ruleId", finding.rule(),
                "ruleIndex", requireNonNull(rules.get(finding.rule())),
                "level", ToolFindings.level(finding),
                "message", Map.of("text", text),
                "locations", List.of(Map.of("physicalLocation", location(finding))),
                "partialFingerprints",
                        Map.of("primaryLocationLineHash", hash + ":" + occurrences.merge(hash, 1, Integer::sum))));
    }

    private Map<String, Object> location(Finding finding) {
        File file = sourceOf(finding.file().isEmpty() ? finding.subject() : finding.file());
        int line = Math.max(finding.line(), 1);
        return sorted(Map.of(
                "artifactLocation",
                        Map.of("uri", root.toURI().relativize(file.toURI()).toASCIIString()),
                "region",
                        sorted(Map.of(
                                "startLine",
                                line,
                                "startColumn",
                                1,
                                "endLine",
                                line,
                                "endColumn",
                                lengthOf(file, line) + 1))));
    }

    /**
     * Returns the source file for a script's origin. In a test run by a build tool, the origin of a script is its copy
     * in the build folder, and that of a Java migration is a class name.
     */
    private static File sourceOf(String origin) {
        return Stream.of(
                        origin.replace('\\', '/')
                                .replaceFirst("/(target/classes|build/resources/main)/", "/src/main/resources/"),
                        "src/main/java/" + origin.replace('.', '/') + ".java")
                .map(File::new)
                .filter(File::isFile)
                .findFirst()
                .orElse(new File(origin));
    }

    private int lengthOf(File file, int line) {
        if (!file.getPath().equals(fileRead)) {
            fileRead = file.getPath();
            try (BufferedReader text = new BufferedReader(new InputStreamReader(new FileInputStream(file), UTF_8))) {
                lineLengths = text.lines().map(String::length).toList();
            } catch (IOException | UncheckedIOException noFile) {
                lineLengths = List.of();
            }
        }
        return line <= lineLengths.size() ? Math.max(lineLengths.get(line - 1), 1) : 1;
    }
}
