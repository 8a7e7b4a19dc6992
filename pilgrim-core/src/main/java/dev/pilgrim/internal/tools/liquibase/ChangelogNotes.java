package dev.pilgrim.internal.tools.liquibase;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.sql.Placeholders;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Builds the notes of the conversion report that do not belong to a single script. */
final class ChangelogNotes {
    private ChangelogNotes() {}

    static List<Finding> of(
            ChangelogRunner.Source source,
            List<RenderedChangeset> changesets,
            ChangelogRenderer renderings,
            Set<String> varying) {
        String changelog = source.changelog();
        List<Finding> notes = new ArrayList<>();
        for (RenderedChangeset changeset : changesets) {
            if (!changeset.leftOut().isEmpty()) {
                notes.add(
                        ToolFinding.warning(
                                "left-out",
                                changeset.id(),
                                "it has no script, since " + changeset.leftOut(),
                                "Liquibase does not run it here either. For another kind of database, convert again into a {vendor} folder."));
            }
        }
        renderings.emptyFolders.forEach(folder -> notes.add(ToolFinding.warning(
                "empty-folder",
                folder,
                "includeAll has found nothing there",
                "If another module or jar has changelogs there, put it on the class path, and convert again.")));
        if (renderings.hasPreconditions) {
            notes.add(ToolFinding.warning(
                    "precondition",
                    changelog,
                    "the preconditions of the changelog as a whole were checked on the scratch database only",
                    "If one has to hold at each start, check it in the application."));
        }
        if (!renderings.contexts.isEmpty()) {
            notes.add(
                    ToolFinding.warning(
                            "contexts",
                            changelog,
                            "its contexts are now environments: " + String.join(", ", renderings.contexts),
                            "Name those of each database in `env`. Liquibase without contexts runs every changeset, and Pilgrim does not."));
        }
        renderings.failed.forEach((active, error) -> notes.add(ToolFinding.warning(
                "not-proved",
                changelog,
                "Liquibase's own run fails " + ChangelogRenderer.under(active)
                        + ", so the scripts were not compared there",
                "If you use those contexts on a new database, fix the changelog, and convert again.")));
        notes.addAll(onParameters(source, changesets, renderings));
        varying.forEach(what -> notes.add(ToolFinding.warning(
                "not-compared",
                what,
                "Liquibase's own runs differ here, so it was not compared",
                "That is usual for a time, a random value or the id of a large object.")));
        return notes;
    }

    private static List<Finding> onParameters(
            ChangelogRunner.Source source, List<RenderedChangeset> changesets, ChangelogRenderer renderings) {
        Set<String> used = new TreeSet<>();
        changesets.stream()
                .filter(changeset -> changeset.result() != null)
                .forEach(changeset -> used.addAll(
                        new Placeholders(Map.of()).unsetIn(changeset.ended().toString())));
        List<Finding> notes = new ArrayList<>();
        for (String name : used) {
            notes.add(ToolFinding.warning(
                    "placeholder",
                    "${" + name + "}",
                    source.parameters().containsKey(name)
                            ? "it stays a placeholder"
                            : "it has no value, and stays as it is",
                    "Set each placeholder wherever the scripts run."));
        }
        for (String name : renderings.parameters) {
            if (!used.contains(name)) {
                notes.add(ToolFinding.warning(
                        "fixed-parameter",
                        "${" + name + "}",
                        "it is in no SQL, so what it decides is now fixed",
                        "If it differs between databases, use a context in its place, and convert again."));
            }
        }
        return notes;
    }
}
