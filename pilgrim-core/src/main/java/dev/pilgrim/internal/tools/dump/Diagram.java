package dev.pilgrim.internal.tools.dump;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.ApplicationSchema;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Draws the tables, with their columns and keys, as a Mermaid diagram. Mermaid has no escapes, so each character that
 * it could read as syntax becomes an underscore.
 */
public final class Diagram {
    private static final Pattern KEY_WORD = Pattern.compile("(?i)(pk|fk|uk)(?![a-z0-9_]).*");

    private final String home;
    private final Map<ObjectName, String> entities = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private final StringBuilder text = new StringBuilder("erDiagram\n");

    private Diagram(String home) {
        this.home = home;
    }

    public static String of(Configuration configuration) {
        try (OpenDatabase database = OpenDatabase.open(configuration, new MigrationSet(List.of()), true)) {
            Session session = database.session();
            return new Diagram(session.location().schema())
                    .draw(ApplicationSchema.of(
                                    session, configuration.sources().rules().writtenTable(), false)
                            .tables());
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The diagram", e);
        }
    }

    private String draw(List<TableModel> tables) {
        // Reserves the names that are already valid first, so that only changed names get a number on a collision.
        tables.stream()
                .map(TableModel::name)
                .filter(name -> word(name.name()).equals(name.name()))
                .forEach(this::entity);
        tables.forEach(this::draw);
        return text.toString();
    }

    private void draw(TableModel table) {
        text.append("  ").append(entity(table.name())).append(" {\n");
        Set<String> names = table.columns().stream()
                .map(ColumnModel::name)
                .filter(name -> attribute(name).equals(name))
                .collect(Collectors.toSet());
        for (ColumnModel column : table.columns()) {
            boolean isForeign =
                    table.foreignKeys().stream().anyMatch(key -> key.columns().contains(column.name()));
            String keys =
                    table.primaryKey().contains(column.name()) ? (isForeign ? "PK, FK" : "PK") : isForeign ? "FK" : "";
            String name = attribute(column.name());
            String type = column.type()
                    .replaceAll("(?s)\\(.*\\)|\"", "")
                    .replace("[]", " array")
                    .strip();
            text.append("    ")
                    .append(SqlText.of(
                            attribute(type.isEmpty() ? "any" : type),
                            name.equals(column.name()) ? name : unique(name, names),
                            keys))
                    .append('\n');
        }
        text.append("  }\n");
        table.foreignKeys().stream()
                .map(key -> "  " + entity(key.parent()) + " ||--o{ " + entity(table.name()) + " : \""
                        + key.columns().stream().map(Diagram::word).collect(Collectors.joining(", ")) + "\"\n")
                .sorted()
                .forEach(text::append);
    }

    private String entity(ObjectName table) {
        return entities.computeIfAbsent(
                table,
                name -> '"'
                        + unique(
                                (name.schema().isEmpty() || name.schema().equals(home) ? "" : word(name.schema()) + ".")
                                        + word(name.name()),
                                taken)
                        + '"');
    }

    private static String unique(String wanted, Set<String> taken) {
        String name = wanted;
        for (int number = 2; !taken.add(name); number++) {
            name = wanted + "_" + number;
        }
        return name;
    }

    private static String attribute(String name) {
        String word = word(name);
        return KEY_WORD.matcher(word).matches() ? "_" + word : word;
    }

    /** Turns a name into a valid Mermaid word. Besides ASCII letters, Mermaid accepts those from U+00C0 to U+FFFF. */
    private static String word(String name) {
        String word = name.replaceAll("[^A-Za-z0-9_[\\p{L}\\p{M}&&[\\u00C0-\\uFFFF]]]", "_");
        return word.matches("[\\p{L}_].*") ? word : "_" + word;
    }
}
