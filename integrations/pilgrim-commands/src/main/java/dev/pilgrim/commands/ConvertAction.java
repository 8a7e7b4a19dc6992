package dev.pilgrim.commands;

import dev.pilgrim.Pilgrim;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs the {@code convert} command. */
final class ConvertAction {

    private ConvertAction() {}

    static Report run(Pilgrim pilgrim, Invocation invocation, Terminal terminal) {
        String into = invocation.parameter();
        String changelog = invocation.value(Flag.CHANGELOG);
        NotesReport notes = new NotesReport(new ArrayList<>());
        Map<String, String> ids = into == null
                ? pilgrim.tools().convert()
                : changelog == null
                        ? pilgrim.tools().convertInto(Path.of(into))
                        : pilgrim.tools().convertChangelog(changelog, Path.of(into), notes.all()::add);
        List<String> lines = new ArrayList<>();
        ids.forEach((old, id) -> lines.add(old + " -> " + id));
        if (changelog == null) {
            lines.add("Converted " + ids.size()
                    + ". Now remove the `layout` setting, and check that `directory` names the new files' folder.");
            return new Report.Lines(lines, Map.of("converted", ids));
        }
        lines.add("");
        lines.addAll(notes.text(terminal).lines().toList());
        lines.add(
                "Converted " + ids.size() + ". On the scratch database they give the same schema and rows as Liquibase"
                        + (notes.all().isEmpty() ? "." : ", within the notes above."));
        lines.add(
                "Now check that `directory` names the new files' folder, set no `layout`, and follow the manual's page From Liquibase.");
        return new Report.Lines(lines, new TreeMap<>(Map.of("converted", ids, "notes", notes.document())));
    }
}
