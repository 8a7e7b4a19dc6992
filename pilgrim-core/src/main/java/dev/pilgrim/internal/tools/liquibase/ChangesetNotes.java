package dev.pilgrim.internal.tools.liquibase;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset.Attribute;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset.Outcome;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the notes that the user needs about a converted changeset. Each note appears in the script and in the report.
 */
final class ChangesetNotes {
    private static final String REFUSED =
            "An existing database that has yet to run such a changeset is refused. Let Liquibase bring each database up to date before you switch.";

    private ChangesetNotes() {}

    static List<Finding> on(RenderedChangeset changeset, boolean keepsPlace, boolean hasPlaceholders) {
        String id = changeset.id();
        List<Finding> remarks = new ArrayList<>();
        RenderedChangeset.Outcome outcome = changeset.ended().outcome();
        if (outcome == Outcome.SKIPPED) {
            remarks.add(ToolFinding.warning(
                    "precondition",
                    id,
                    "its precondition does not hold on a new database, so its SQL was written but not tried",
                    "Read the script. It runs on each database where its condition holds."));
        } else if ((changeset.has(Attribute.PRECONDITION) && !changeset.isDecidedLater())
                || outcome == Outcome.MARKED_RAN
                || outcome == Outcome.POSTPONED) {
            remarks.add(ToolFinding.warning(
                    "precondition",
                    id,
                    "its precondition was decided as on a new database: " + decision(outcome),
                    changeset.has(Attribute.PRECONDITION)
                            ? REFUSED
                            : "Only the kind of database decides, so nothing is to be done."));
        }
        if (changeset.has(Attribute.MAY_FAIL)) {
            remarks.add(ToolFinding.warning(
                    "fail-on-error",
                    id,
                    "it has failOnError=false, and was decided as on a new database: "
                            + (outcome == Outcome.FAILED
                                    ? "it fails there, so the script has only what stays in effect"
                                    : "an error now stops the run"),
                    REFUSED));
        }
        if (changeset.has(Attribute.RUN_ALWAYS)) {
            remarks.add(ToolFinding.warning(
                    "run-always",
                    id,
                    "it has runAlways, and its script runs only " + (keepsPlace ? "once" : "when its text changes"),
                    "What has to run at each start belongs in the application, as in an ApplicationRunner."));
        }
        if (changeset.repeats() && keepsPlace && !changeset.hasCode()) {
            remarks.add(ToolFinding.warning(
                    "keeps-its-place",
                    id,
                    "later changesets may depend on it, so it is a script that runs once",
                    "To change it later, put its new text into the folder repeatable."));
        }
        if (changeset.repeats() && hasPlaceholders) {
            remarks.add(ToolFinding.warning(
                    "may-run-again",
                    id,
                    "Liquibase's checksum of it depends on a parameter, so an existing database may run it once more",
                    "Check that it can run twice, as each changeset with runOnChange should."));
        }
        if (!changeset.labels().isEmpty()) {
            remarks.add(ToolFinding.warning(
                    "labels",
                    id,
                    "its labels (" + changeset.labels() + ") do not count, so it runs as under no label filter",
                    "If you filter by labels, give these changesets a context, and convert again."));
        }
        if (changeset.statements().stream().anyMatch(TimeLiteralDetector::isIn)) {
            remarks.add(
                    ToolFinding.warning(
                            "fixed-time",
                            id,
                            "it has today's date in its SQL",
                            "If that comes from now or today, the script keeps it for good. Use valueComputed to get the time of each run."));
        }
        if (outcome == Outcome.RAN) {
            remarks.addAll(onChangesWithoutSql(changeset));
        }
        return remarks;
    }

    private static List<Finding> onChangesWithoutSql(RenderedChangeset changeset) {
        List<String> names = changeset.ended().changes().stream()
                .filter(change -> !change.isCode() && change.statements().isEmpty())
                .map(RenderedChangeset.Change::name)
                .toList();
        return names.isEmpty() && !changeset.ended().changes().isEmpty()
                ? List.of()
                : List.of(
                        ToolFinding.warning(
                                "no-sql",
                                changeset.id(),
                                names.isEmpty()
                                        ? "it has no change for this kind of database"
                                        : "there is no SQL for its " + String.join(", ", names),
                                "If it has work to do on another database, write that as a new script. In place of a tag, name a script's id."));
    }

    private static String decision(Outcome outcome) {
        return switch (outcome) {
            case RAN, FAILED, SKIPPED -> "its changes run";
            case MARKED_RAN -> "it does not hold, so the script does nothing";
            case POSTPONED -> "it does not hold, so the script does nothing, and is not tried again";
        };
    }

    static Finding onCode(RenderedChangeset changeset, RenderedChangeset.Change change, String script) {
        return ToolFinding.warning(
                "needs-java",
                changeset.id(),
                "its " + change.name() + " was not run and not converted, so a database that still needs it is refused",
                "Write a JavaMigration with the id " + script.replaceFirst("\\.sql$", "") + ", and keep the file "
                        + script + ".");
    }
}
