package dev.pilgrim.internal.dump;

import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.JdbcTable;
import dev.pilgrim.internal.findings.ToolFailure;
import dev.pilgrim.internal.settings.Configuration;
import java.sql.SQLException;
import java.util.List;

/** The tables with their columns and keys, as a Mermaid diagram. */
public final class Diagram {
    private Diagram() {}

    public static String of(Configuration configuration) {
        try (OpenDatabase database = OpenDatabase.open(configuration, new Catalog(List.of()), true)) {
            StringBuilder diagram = new StringBuilder("erDiagram\n");
            for (JdbcTable table : JdbcTable.all(database.session())) {
                if (!table.isView()
                        && !database.session().place().isOwn(table.name())
                        && !table.name()
                                .equalsIgnoreCase(
                                        configuration.sources().flyway().table())) {
                    draw(table, diagram);
                }
            }
            return diagram.toString();
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The diagram", e);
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
