package dev.pilgrim.internal.findings;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.internal.status.Json;
import dev.pilgrim.internal.status.Problems;
import java.io.File;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Findings, and the documents that report them. Their keys are public API. */
public record FoundAll(List<Finding> list) implements Findings {

    @Override
    public boolean passed() {
        return list.stream().noneMatch(Finding::isError);
    }

    @Override
    public void requirePassed() {
        Problems problems = new Problems();
        list.stream()
                .filter(Finding::isError)
                .forEach(finding -> problems.add(
                        finding.subject() + ": " + finding.reason().replace("\n", "\n    "), finding.advice()));
        problems.throwIfAny();
    }

    private static String level(Finding finding) {
        return finding.isError() ? "error" : "warning";
    }

    private static Map<String, Object> sorted(Map<String, Object> map) {
        return new TreeMap<>(map);
    }

    @Override
    public Map<String, Object> toMap() {
        List<Map<String, Object>> findings = list.stream()
                .map(finding -> sorted(Map.of(
                        "rule",
                        finding.rule(),
                        "level",
                        level(finding),
                        "subject",
                        finding.subject(),
                        "file",
                        finding.file(),
                        "line",
                        finding.line(),
                        "reason",
                        finding.reason(),
                        "advice",
                        finding.advice())))
                .toList();
        return sorted(Map.of("passed", passed(), "findings", findings));
    }

    @Override
    public String toSarif() {
        List<Map<String, String>> rules = list.stream()
                .map(Finding::rule)
                .distinct()
                .map(rule -> Map.of("id", rule))
                .toList();
        Map<String, Object> run = sorted(Map.of(
                "tool",
                Map.of("driver", sorted(Map.of("name", "Pilgrim", "rules", rules))),
                "results",
                list.stream().map(FoundAll::result).toList()));
        return Json.write(sorted(Map.of("version", "2.1.0", "runs", List.of(run))));
    }

    private static Map<String, Object> result(Finding finding) {
        Map<String, Object> result = sorted(Map.of(
                "ruleId",
                finding.rule(),
                "level",
                level(finding),
                "message",
                Map.of("text", finding.subject() + ": " + finding.reason() + ". " + finding.advice())));
        if (!finding.file().isEmpty()) {
            // Code scanning wants paths from the root of the checkout, which is where CI runs.
            URI uri = new File("").getAbsoluteFile().toURI().relativize(new File(finding.file()).toURI());
            result.put(
                    "locations",
                    List.of(Map.of(
                            "physicalLocation",
                            sorted(Map.of(
                                    "artifactLocation",
                                    Map.of("uri", uri.toASCIIString()),
                                    "region",
                                    Map.of("startLine", Math.max(finding.line(), 1)))))));
        }
        return result;
    }
}
