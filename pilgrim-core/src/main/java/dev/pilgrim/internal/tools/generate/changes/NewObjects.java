package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.Alterations;
import dev.pilgrim.internal.dialect.common.alter.Phase;
import dev.pilgrim.internal.dialect.common.alter.Step;
import dev.pilgrim.internal.dialect.common.alter.Trigger;
import dev.pilgrim.internal.schema.Words;
import dev.pilgrim.internal.tools.generate.facts.Allowed;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.Facts;
import dev.pilgrim.internal.tools.generate.facts.Kind;
import dev.pilgrim.internal.tools.generate.facts.Name;
import dev.pilgrim.internal.tools.generate.facts.Reference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Creates the schemas, types, sequences and tables that are absent. */
final class NewObjects {
    private final Situation situation;
    private final Facts wanted;
    private final Alterations sql;
    private final KeyChanges keys;
    private final Set<Name> schemas = new HashSet<>();

    NewObjects(Situation situation, KeyChanges keys) {
        this.situation = situation;
        this.wanted = situation.wanted;
        this.sql = situation.sql;
        this.keys = keys;
    }

    void plan(Collection<Fact> due) {
        List<Fact> tables = new ArrayList<>();
        for (Fact fact : due) {
            if (List.of(Kind.TABLE, Kind.SEQUENCE, Kind.ENUM).contains(fact.kind())
                    && situation.isOfSomethingNew(fact)) {
                createSchemaOf(fact.owner());
                String name = fact.owner().sql();
                if (fact.kind() == Kind.TABLE) {
                    tables.add(fact);
                } else if (fact.kind() == Kind.SEQUENCE) {
                    sql.add(new Step(
                            Phase.TYPES,
                            "CREATE SEQUENCE " + name + " " + fact.detail().toUpperCase(Locale.ROOT),
                            "DROP SEQUENCE " + name));
                } else {
                    createEnum(fact);
                }
            }
        }
        List<Runnable> later = new ArrayList<>();
        while (!tables.isEmpty()) {
            Set<Name> absent = tables.stream().map(Fact::owner).collect(Collectors.toSet());
            Fact next = tables.stream()
                    .filter(table -> wanted.of(table.owner(), Kind.FOREIGN_KEY).stream()
                            .noneMatch(key -> lacksParent(key, absent)))
                    .findFirst()
                    .orElse(tables.get(0));
            tables.remove(next);
            createTable(next, absent, later);
        }
        later.forEach(Runnable::run);
    }

    private boolean lacksParent(Fact key, Set<Name> absent) {
        Name parent = situation.referenceOf(key).parent();
        return !parent.equals(key.owner()) && absent.contains(parent);
    }

    private void createSchemaOf(Name object) {
        Name schema = new Name(Trigger.schemaOf(object.sql()).replaceFirst("\\.$", ""));
        if (!schema.sql().isEmpty() && !situation.schema.hasSchema(schema.key()) && schemas.add(schema)) {
            sql.add(new Step(
                    Phase.TYPES, "CREATE SCHEMA IF NOT EXISTS " + schema.sql(), "DROP SCHEMA " + schema.sql()));
        }
    }

    private void createEnum(Fact type) {
        List<String> up =
                new ArrayList<>(List.of("CREATE TYPE " + type.owner().sql() + " AS ENUM (" + type.detail() + ")"));
        List<String> down = new ArrayList<>(List.of("DROP TYPE " + type.owner().sql()));
        for (Fact cast : wanted.of(type.owner(), Kind.SETUP)) {
            up.add(cast.detail());
            down.add(0, cast.detail().replaceFirst("(?i)create cast (.*\\)).*", "DROP CAST $1"));
        }
        sql.add(new Step(Phase.TYPES, up, down));
    }

    /** All but its name and its constraints. */
    static String definitionOf(Facts facts, Name table, Name column, String type, String value, boolean isRequired) {
        String options = facts.detail(Kind.OPTIONS, table, column);
        boolean isOfType = options.matches("(?is)(character set|charset|collate) .*");
        return Words.of(
                type,
                isOfType ? options : "",
                facts.detail(Kind.GENERATED, table, column),
                Words.labelled("DEFAULT", value),
                facts.detail(Kind.IDENTITY, table, column).toUpperCase(Locale.ROOT),
                isRequired ? "NOT NULL" : "",
                isOfType ? "" : options);
    }

    static String commandFor(Fact comment) {
        return "COMMENT ON "
                + (comment.columns().isEmpty()
                        ? "TABLE " + comment.owner().sql()
                        : "COLUMN " + comment.owner().sql() + "."
                                + comment.column().sql())
                + " IS " + comment.detail();
    }

    private void createTable(Fact fact, Set<Name> absent, List<Runnable> later) {
        Name table = fact.owner();
        List<String> items = new ArrayList<>();
        List<Name> primary = wanted.of(table, Kind.PRIMARY_KEY).stream()
                .flatMap(key -> key.columns().stream())
                .toList();
        for (Fact column : wanted.of(table, Kind.COLUMN).stream()
                .sorted(Comparator.comparing(one -> !primary.contains(one.column())))
                .toList()) {
            Name name = column.column();
            items.add(name.sql() + " "
                    + definitionOf(
                            wanted,
                            table,
                            name,
                            column.detail(),
                            wanted.detail(Kind.DEFAULT, table, name),
                            wanted.has(Kind.REQUIRED, table, name)));
        }
        List<List<Name>> indexed = new ArrayList<>();
        for (Fact key : wanted.of(table, Kind.PRIMARY_KEY)) {
            items.add((sql.namesPrimaryKeys() ? constraint(key, "pkey") : "") + "PRIMARY KEY "
                    + Alterations.list(Name.sqlOf(key.columns())));
            indexed.add(key.columns());
        }
        for (Fact key : wanted.of(table, Kind.UNIQUE)) {
            items.add(constraint(key, "key") + "UNIQUE " + Alterations.list(Name.sqlOf(key.columns())));
            indexed.add(key.columns());
        }
        Stream.concat(wanted.of(table, Kind.VALUES).stream(), wanted.of(table, Kind.RANGE).stream())
                .filter(limit -> !new Fit(situation).isOfEnumType(limit))
                .forEach(limit -> items.add(constraint(limit, "check") + "CHECK ("
                        + Allowed.of(limit).sql() + ")"));
        wanted.of(table, Kind.CHECK)
                .forEach(check -> items.add(constraint(check, "check") + "CHECK (" + check.detail() + ")"));
        List<String> after = new ArrayList<>();
        for (Fact index : wanted.of(table, Kind.INDEX)) {
            after.add(Alterations.createIndex(
                    "INDEX", situation.nameFor(index, "idx"), table.sql(), List.of(index.detail())));
            indexed.add(index.columns());
        }
        for (Fact key : wanted.of(table, Kind.FOREIGN_KEY)) {
            Reference reference = situation.referenceOf(key);
            if (situation.schema.isView(reference.parent())) {
                continue;
            }
            String name = situation.nameFor(key, "fkey");
            String definition = reference.definitionFor(key.columns());
            if (lacksParent(key, absent)) {
                later.add(() -> sql.addToNewTable(table.sql(), name, definition));
            } else if (keys.buildsKeyOf(reference)) {
                sql.addForeignKey(table.sql(), name, definition, true, true);
            } else {
                items.add("CONSTRAINT " + name + " " + definition);
            }
            if (indexed.stream().noneMatch(parts -> Replayed.startsWith(parts, key.columns()))) {
                after.add(Alterations.createIndex(
                        "INDEX",
                        situation.nameFor(new Fact(Kind.INDEX, table, key.columns(), ""), "idx"),
                        table.sql(),
                        Name.sqlOf(key.columns())));
            }
        }
        wanted.of(table, Kind.SETUP).forEach(row -> after.add(row.detail()));
        wanted.of(table, Kind.COMMENT).forEach(comment -> after.add(commandFor(comment)));
        after.add(
                0,
                Words.of(
                        "CREATE TABLE " + table.sql() + " (\n  " + String.join(",\n  ", items) + "\n)", fact.detail()));
        sql.add(new Step(Phase.TABLES, after, List.of("DROP TABLE " + table.sql())));
    }

    private String constraint(Fact fact, String ending) {
        return "CONSTRAINT " + situation.nameFor(fact, ending) + " ";
    }
}
