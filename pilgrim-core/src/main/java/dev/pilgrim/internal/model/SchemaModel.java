package dev.pilgrim.internal.model;

import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.findings.Found;
import dev.pilgrim.internal.layout.Layouts;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.status.UnifiedDiff;
import dev.pilgrim.internal.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A schema as each object's definition by its kind and name. Rehearsal and drift compare two of these. */
public final class SchemaModel {
    private static final Set<String> OTHER_HISTORIES = Layouts.names().stream()
            .flatMap(name -> Layouts.named(name).tables().stream())
            .map(table -> table.toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());

    private final SortedMap<String, String> definitions = new TreeMap<>();
    private final Map<String, String> tableOf = new HashMap<>();
    private final boolean complete;

    /** An object that the second schema has and the first has not, the other way round, or both in different forms. */
    public record Difference(
            String object,
            @Nullable String expected,
            @Nullable String found) {
        public String kind() {
            return expected == null ? "added" : found == null ? "removed" : "changed";
        }

        /** Masked before it is cut, so that no part of a secret is left. */
        public String describe(Secrets secrets) {
            return new Difference(
                            object,
                            expected == null ? null : secrets.mask(expected),
                            found == null ? null : secrets.mask(found))
                    .describe();
        }

        private String describe() {
            if (expected == null || found == null) {
                String definition = Excerpt.line(expected == null ? String.valueOf(found) : expected, 200);
                return kind() + (definition.isEmpty() ? "" : " (" + definition + ")");
            }
            return (expected + found).contains("\n")
                    ? "changed:\n"
                            + UnifiedDiff.of("expected", expected, "found", found)
                                    .stripTrailing()
                    : "changed from `" + expected + "` to `" + found + "`";
        }
    }

    /** Migration tools' own tables are left out. */
    public SchemaModel(Session session, @Nullable String adoptTable) throws SQLException {
        Schemas schemas = session.schemas();
        complete = schemas.isComplete();

        Map<String, List<String>> parts = new HashMap<>();
        for (List<String> object : schemas.objects()) {
            String table = object.get(1);
            if (!OTHER_HISTORIES.contains(table.toLowerCase(Locale.ROOT))
                    && !session.place().isOwn(table)
                    && !table.equalsIgnoreCase(adoptTable)) {
                parts.computeIfAbsent(object.get(0) + " " + object.get(2), key -> new ArrayList<>())
                        .add(object.get(3).strip());
                tableOf.put(object.get(0) + " " + object.get(2), table);
            }
        }
        parts.forEach((object, texts) ->
                definitions.put(object, texts.stream().sorted().collect(Collectors.joining("; "))));
    }

    public boolean isComplete() {
        return complete;
    }

    /** Its first object that is not among these, or null. */
    @Nullable
    public String anyObjectBut(Set<String> fixtures) {
        return definitions.keySet().stream()
                .filter(object -> fixtures.stream().noneMatch(object::equalsIgnoreCase))
                .findFirst()
                .orElse(null);
    }

    /** The parts of a table that is added or removed as a whole are not listed. */
    public List<Difference> differencesTo(SchemaModel found) {
        Set<String> objects = new TreeSet<>(definitions.keySet());
        objects.addAll(found.definitions.keySet());
        List<Difference> all = objects.stream()
                .map(object -> new Difference(object, definitions.get(object), found.definitions.get(object)))
                .filter(difference -> !Objects.equals(difference.expected(), difference.found()))
                .toList();
        Function<Difference, String> table = difference -> difference.kind()
                + tableOf.getOrDefault(difference.object(), found.tableOf.getOrDefault(difference.object(), ""));
        Predicate<Difference> whole = difference ->
                difference.object().startsWith("table ") || difference.object().startsWith("view ");
        Set<String> wholeTables = all.stream()
                .filter(whole)
                .filter(difference -> !difference.kind().equals("changed"))
                .map(table)
                .collect(Collectors.toSet());
        return all.stream()
                .filter(difference -> whole.test(difference) || !wholeTables.contains(table.apply(difference)))
                .toList();
    }

    public static Found incomplete() {
        return Found.warning(
                "partial-comparison",
                "schema",
                "only what JDBC metadata gives was compared: tables, columns, keys and indexes",
                "Compare checks, views, routines and triggers by other means.");
    }
}
