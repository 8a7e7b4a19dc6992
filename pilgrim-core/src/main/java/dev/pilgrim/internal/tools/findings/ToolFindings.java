package dev.pilgrim.internal.tools.findings;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.internal.plan.status.ProblemReport;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A list of findings, which can be rendered as a map or as SARIF. The keys of those documents are public API. */
public record ToolFindings(List<Finding> list) implements Findings {

    @Override
    public boolean passed() {
        return list.stream().noneMatch(Finding::isError);
    }

    @Override
    public void requirePassed() {
        ProblemReport problems = new ProblemReport();
        list.stream()
                .filter(Finding::isError)
                .forEach(finding -> problems.add(
                        finding.subject() + ": " + finding.reason().replace("\n", "\n    "), finding.advice()));
        problems.throwIfAny();
    }

    static String level(Finding finding) {
        return finding.isError() ? "error" : "warning";
    }

    static Map<String, Object> sorted(Map<String, Object> map) {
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
        return new Sarif().of(list);
    }
}
