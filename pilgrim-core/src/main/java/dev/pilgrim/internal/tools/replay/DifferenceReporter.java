package dev.pilgrim.internal.tools.replay;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.UnifiedDiff;
import dev.pilgrim.internal.schema.Difference;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Filters and describes the differences that a schema comparison has found. */
final class DifferenceReporter {
    private DifferenceReporter() {}

    /** Describes a difference. Secrets are masked before the text is shortened, so that no part of a secret remains. */
    static String describe(Difference difference, SecretMasker secrets) {
        String expected = difference.expected() == null ? null : secrets.mask(difference.expected());
        String found = difference.found() == null ? null : secrets.mask(difference.found());
        if (expected == null || found == null) {
            String definition = Excerpt.line(expected == null ? String.valueOf(found) : expected, 200);
            return difference.kind() + (definition.isEmpty() ? "" : " (" + definition + ")");
        } else if (expected.equals(found)) {
            return "changed in a value that may be secret";
        }
        return (expected + found).contains("\n")
                ? "changed:\n"
                        + UnifiedDiff.of("expected", expected, "found", found).stripTrailing()
                : "changed from `" + expected + "` to `" + found + "`";
    }

    static List<Finding> gapsOf(SchemaModel... models) {
        return Stream.of(models)
                .flatMap(model -> model.gaps().stream())
                .map(gap -> notCompared(gap.reason(), gap.advice()))
                .distinct()
                .toList();
    }

    static Finding notCompared(String reason, String advice) {
        return ToolFinding.warning("partial-comparison", "schema", reason, advice);
    }

    /**
     * Returns whether a script contains the expected date of a scheduled event. If none does, the date came from the
     * clock.
     */
    static boolean isSpelledOut(Difference time, Collection<Script> scripts) {
        String day = "'" + String.valueOf(time.expected()).split(" ", 2)[0];
        return time.found() != null
                && scripts.stream().map(Script::text).anyMatch(text -> text != null && text.contains(day));
    }

    /**
     * Returns the differences between two runs of the same scripts. Event times that each run took from the clock are
     * ignored.
     */
    static List<Difference> betweenRuns(SchemaModel expected, SchemaModel found, Collection<Script> scripts) {
        return expected.differencesTo(found).stream()
                .filter(difference -> !difference.isOfEventTime() || isSpelledOut(difference, scripts))
                .toList();
    }
}
