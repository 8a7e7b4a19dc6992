package dev.pilgrim.internal.dialect.spanner;

import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;

/**
 * Drops the objects of a Spanner schema. Spanner refuses to drop an object that another depends on, so this class
 * orders the drops.
 */
final class SpannerSchemas extends SchemaAccess {
    SpannerSchemas(Session session) {
        super(session);
    }

    @Override
    public boolean canDropAll() {
        return true;
    }

    @Override
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        List<String> commands = new ArrayList<>();
        find("change_stream_name FROM information_schema.change_streams WHERE change_stream_schema = ?")
                .forEach(stream ->
                        commands.add("DROP CHANGE STREAM " + session.names().qualified(stream.get(0))));
        // Searches each view's text, since nothing else tells which other views it reads.
        dependentsFirst(
                        find("table_name, view_definition FROM information_schema.views WHERE table_schema = ?"),
                        (view, other) -> Pattern.compile("(?i)\\b" + Pattern.quote(other.get(0)) + "\\b")
                                .matcher(view.get(1))
                                .find())
                .forEach(view -> commands.add("DROP VIEW " + session.names().qualified(view)));
        find("table_name, constraint_name FROM information_schema.table_constraints WHERE constraint_type = 'FOREIGN KEY' AND table_schema = ?")
                .forEach(key -> commands.add("ALTER TABLE " + session.names().qualified(key.get(0))
                        + " DROP CONSTRAINT " + session.names().quote(key.get(1))));
        find("index_name, index_type FROM information_schema.indexes WHERE index_type <> 'PRIMARY_KEY' AND NOT spanner_is_managed AND table_schema = ?")
                .forEach(index -> commands.add("DROP " + (index.get(1).equals("INDEX") ? "" : index.get(1) + " ")
                        + "INDEX " + session.names().qualified(index.get(0))));
        dependentsFirst(
                        find(
                                "table_name, parent_table_name FROM information_schema.tables WHERE table_type = 'BASE TABLE' AND table_schema = ?"),
                        (table, other) -> table.get(1).equals(other.get(0)))
                .stream()
                .filter(table -> !session.location().isOwn(table))
                .forEach(table -> commands.add("DROP TABLE " + session.names().qualified(table)));
        find("name FROM information_schema.sequences WHERE `schema` = ?")
                .forEach(sequence -> commands.add(
                        "DROP SEQUENCE IF EXISTS " + session.names().qualified(sequence.get(0))));
        return commands;
    }

    private List<List<String>> find(String query) throws SQLException {
        return sql.rows("SELECT " + query, session.location().schema());
    }

    private static List<String> dependentsFirst(
            List<List<String>> objects, BiPredicate<List<String>, List<String>> restsOn) {
        List<List<String>> left = new ArrayList<>(objects);
        List<String> names = new ArrayList<>();
        while (!left.isEmpty()) {
            List<String> free = left.stream()
                    .filter(object ->
                            left.stream().noneMatch(other -> !other.equals(object) && restsOn.test(other, object)))
                    .findFirst()
                    .orElse(left.get(0));
            left.remove(free);
            names.add(free.get(0));
        }
        return names;
    }
}
