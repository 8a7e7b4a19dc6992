package dev.pilgrim.internal.review;

import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.dialect.JdbcTable;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.internal.run.Workspace;
import java.sql.SQLException;
import java.util.List;

/** The tables with their columns and keys, as a Mermaid diagram. */
public final class Diagram {
    private Diagram() {}

    public static String of(Setup setup) {
        try (Workspace workspace = Workspace.open(setup, new Catalog(List.of()), true)) {
            StringBuilder diagram = new StringBuilder("erDiagram\n");
            for (JdbcTable table : JdbcTable.all(workspace.session())) {
                if (!table.isView() && !workspace.session().place().isOwn(table.name())) {
                    draw(table, diagram);
                }
            }
            return diagram.toString();
        } catch (SQLException e) {
            throw Review.failure(setup, "The diagram", e);
        }
    }

    private static void draw(JdbcTable table, StringBuilder diagram) {
        diagram.append("  \"").append(word(table.name())).append("\" {\n");
        table.columns().forEach((column, type) -> {
            boolean foreign = table.references().stream()
                    .anyMatch(reference -> reference.column().equals(column));
            String keys = table.key().contains(column) ? (foreign ? " PK, FK" : " PK") : foreign ? " FK" : "";
            diagram.append("    " + word(type.substring(0, type.indexOf(" ("))) + " " + word(column) + keys + "\n");
        });
        diagram.append("  }\n");
        table.references().stream()
                .map(reference -> "  \"" + word(reference.parent()) + "\" ||--o{ \"" + word(table.name()) + "\" : \""
                        + word(reference.column()) + "\"\n")
                .sorted()
                .forEach(diagram::append);
    }

    /** Mermaid has no escapes, so whatever it could take for syntax becomes an underscore. */
    private static String word(String name) {
        return (name.matches("\\p{L}.*") ? "" : "_") + name.replaceAll("[^\\p{L}\\p{N}_]", "_");
    }
}
