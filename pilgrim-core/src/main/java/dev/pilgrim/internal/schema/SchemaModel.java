package dev.pilgrim.internal.schema;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * A database schema as a value. The drift check, the rehearsal, the squash check, the generator and the diagram all use
 * it.
 *
 * @param namesIndexesByTable whether two tables may each have an index with the same name
 */
public record SchemaModel(
        List<TableModel> tables,
        List<SequenceModel> sequences,
        List<EnumModel> enums,
        List<SchemaObject> others,
        List<ComparisonGap> gaps,
        boolean namesIndexesByTable) {
    /** Returns a copy without the matching tables and the objects that belong to them. */
    public SchemaModel without(Predicate<String> table) {
        return new SchemaModel(
                tables.stream().filter(one -> !table.test(one.name().name())).toList(),
                sequences.stream().filter(one -> !table.test(one.table())).toList(),
                enums,
                others.stream()
                        .filter(one ->
                                one.table() == null || !table.test(one.table().name()))
                        .toList(),
                gaps,
                namesIndexesByTable);
    }

    /** Returns every object and every part of a table, by label. Objects with the same label are merged. */
    public SortedMap<String, SchemaObject> objects() {
        List<SchemaObject> all = new ArrayList<>(others);
        tables.forEach(table -> addParts(table, all));
        for (SequenceModel sequence : sequences) {
            ObjectName table = sequence.table().isEmpty()
                    ? null
                    : new ObjectName(sequence.name().schema(), sequence.table());
            all.add(new SchemaObject("sequence", sequence.name().toString(), table, sequence.definition()));
        }
        enums.forEach(type -> all.add(new SchemaObject("enum", type.name().toString(), null, type.definition())));
        all.sort(Comparator.comparing(SchemaObject::definition));
        SortedMap<String, SchemaObject> objects = new TreeMap<>();
        all.forEach(object -> objects.merge(
                object.label(),
                object,
                (one, twin) -> new SchemaObject(
                        one.kind(),
                        one.name(),
                        one.table(),
                        one.definition() + "; " + twin.definition(),
                        one.secret() + twin.secret())));
        return objects;
    }

    private void addParts(TableModel table, List<SchemaObject> all) {
        ObjectName name = table.name();
        all.add(new SchemaObject("table", name.toString(), name, table.definition()));
        table.columns()
                .forEach(column ->
                        all.add(new SchemaObject("column", name + "." + column.name(), name, column.definition())));
        table.keys()
                .forEach(key -> all.add(new SchemaObject(
                        key.isPrimary() ? "primary key" : "unique key",
                        partName(name, key.name(), key.columns()),
                        name,
                        key.definition())));
        table.foreignKeys()
                .forEach(key -> all.add(new SchemaObject(
                        "foreign key", partName(name, key.name(), key.columns()), name, key.definition())));
        table.checks().stream()
                .filter(check -> !check.name().isEmpty())
                .forEach(check ->
                        all.add(new SchemaObject("check", name + "." + check.name(), name, check.definition())));
        for (IndexModel index : table.indexes()) {
            all.add(
                    namesIndexesByTable
                            ? new SchemaObject(
                                    "index", partName(name, index.name(), index.parts()), name, index.definition())
                            : new SchemaObject(
                                    "index",
                                    new ObjectName(name.schema(), index.name()).toString(),
                                    name,
                                    "on " + name.name() + " " + index.definition()));
        }
    }

    private static String partName(ObjectName table, String name, List<String> columns) {
        return table + "." + (name.isEmpty() ? String.join(",", columns) : name);
    }

    /**
     * Returns the differences from this schema to the other. It leaves out the parts of a table that is added or
     * removed as a whole, and the differences that a gap in the other schema explains.
     */
    public List<Difference> differencesTo(SchemaModel other) {
        Map<String, SchemaObject> expected = objects();
        Map<String, SchemaObject> found = other.objects();
        Set<String> labels = new TreeSet<>(expected.keySet());
        labels.addAll(found.keySet());
        List<Difference> differences = new ArrayList<>();
        for (String label : labels) {
            SchemaObject before = expected.get(label);
            SchemaObject after = found.get(label);
            boolean differs = before == null
                    ? !comesWithTable(requireNonNull(after), expected)
                    : after == null
                            ? !comesWithTable(before, found)
                            : !before.definition().equals(after.definition())
                                    || !before.secret().equals(after.secret());
            Difference difference = new Difference(
                    label, before == null ? null : before.definition(), after == null ? null : after.definition());
            if (differs && other.gaps.stream().noneMatch(gap -> gap.explains().test(difference))) {
                differences.add(difference);
            }
        }
        return differences;
    }

    private static boolean comesWithTable(SchemaObject part, Map<String, SchemaObject> without) {
        return part.table() != null
                && !List.of("table", "view").contains(part.kind())
                && !without.containsKey("table " + part.table())
                && !without.containsKey("view " + part.table());
    }
}
