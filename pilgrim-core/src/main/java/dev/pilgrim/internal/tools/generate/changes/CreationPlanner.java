package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Plans the creation of the missing schemas, types, sequences and tables. */
final class CreationPlanner {
    private final DiffContext diff;
    private final FactSet wanted;
    private final AlterWriter sql;
    private final KeyPlanner keys;
    private final Set<SqlName> schemas = new HashSet<>();

    CreationPlanner(DiffContext diff, KeyPlanner keys) {
        this.diff = diff;
        this.wanted = diff.wanted;
        this.sql = diff.sql;
        this.keys = keys;
    }

    void plan(Collection<Fact> due) {
        List<Fact> tables = new ArrayList<>();
        for (Fact fact : due) {
            if (List.of(FactKind.TABLE, FactKind.SEQUENCE, FactKind.ENUM).contains(fact.kind())
                    && diff.isOfSomethingNew(fact)) {
                createSchemaOf(fact.owner());
                String name = fact.owner().sql();
                if (fact.kind() == FactKind.TABLE) {
                    tables.add(fact);
                } else if (fact.kind() == FactKind.SEQUENCE) {
                    sql.add(new AlterStep(
                            AlterPhase.TYPES,
                            "CREATE SEQUENCE " + name + " " + fact.detail().toUpperCase(Locale.ROOT),
                            "DROP SEQUENCE " + name));
                } else {
                    createEnum(fact);
                }
            }
        }
        List<Runnable> later = new ArrayList<>();
        while (!tables.isEmpty()) {
            Set<SqlName> absent = tables.stream().map(Fact::owner).collect(Collectors.toSet());
            Fact next = tables.stream()
                    .filter(table -> wanted.of(table.owner(), FactKind.FOREIGN_KEY).stream()
                            .noneMatch(key -> lacksParent(key, absent)))
                    .findFirst()
                    .orElse(tables.get(0));
            tables.remove(next);
            createTable(next, absent, later);
        }
        later.forEach(Runnable::run);
    }

    private boolean lacksParent(Fact key, Set<SqlName> absent) {
        SqlName parent = diff.referenceOf(key).parent();
        return !parent.equals(key.owner()) && absent.contains(parent);
    }

    private void createSchemaOf(SqlName object) {
        SqlName schema = new SqlName(SyncTrigger.schemaOf(object.sql()).replaceFirst("\\.$", ""));
        if (!schema.sql().isEmpty() && !diff.schema.hasSchema(schema.key()) && schemas.add(schema)) {
            sql.add(new AlterStep(
                    AlterPhase.TYPES, "CREATE SCHEMA IF NOT EXISTS " + schema.sql(), "DROP SCHEMA " + schema.sql()));
        }
    }

    private void createEnum(Fact type) {
        List<String> up =
                new ArrayList<>(List.of("CREATE TYPE " + type.owner().sql() + " AS ENUM (" + type.detail() + ")"));
        List<String> down = new ArrayList<>(List.of("DROP TYPE " + type.owner().sql()));
        for (Fact cast : wanted.of(type.owner(), FactKind.SETUP)) {
            up.add(cast.detail());
            down.add(0, cast.detail().replaceFirst("(?i)create cast (.*\\)).*", "DROP CAST $1"));
        }
        sql.add(new AlterStep(AlterPhase.TYPES, up, down));
    }

    /** Returns a column's definition, without its name, keys and checks. */
    static String definitionOf(
            FactSet facts, SqlName table, SqlName column, String type, String value, boolean isRequired) {
        String options = facts.detail(FactKind.OPTIONS, table, column);
        boolean isOfType = options.matches("(?is)(character set|charset|collate) .*");
        return SqlText.of(
                type,
                isOfType ? options : "",
                facts.detail(FactKind.GENERATED, table, column),
                SqlText.labelled("DEFAULT", value),
                facts.detail(FactKind.IDENTITY, table, column).toUpperCase(Locale.ROOT),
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

    private void createTable(Fact fact, Set<SqlName> absent, List<Runnable> later) {
        SqlName table = fact.owner();
        List<String> items = new ArrayList<>();
        List<SqlName> primary = wanted.of(table, FactKind.PRIMARY_KEY).stream()
                .flatMap(key -> key.columns().stream())
                .toList();
        for (Fact column : wanted.of(table, FactKind.COLUMN).stream()
                .sorted(Comparator.comparing(one -> !primary.contains(one.column())))
                .toList()) {
            SqlName name = column.column();
            items.add(name.sql() + " "
                    + definitionOf(
                            wanted,
                            table,
                            name,
                            column.detail(),
                            wanted.detail(FactKind.DEFAULT, table, name),
                            wanted.has(FactKind.REQUIRED, table, name)));
        }
        List<List<SqlName>> indexed = new ArrayList<>();
        for (Fact key : wanted.of(table, FactKind.PRIMARY_KEY)) {
            items.add((sql.namesPrimaryKeys() ? constraint(key, "pkey") : "") + "PRIMARY KEY "
                    + AlterWriter.list(SqlName.sqlOf(key.columns())));
            indexed.add(key.columns());
        }
        for (Fact key : wanted.of(table, FactKind.UNIQUE)) {
            items.add(constraint(key, "key") + "UNIQUE " + AlterWriter.list(SqlName.sqlOf(key.columns())));
            indexed.add(key.columns());
        }
        Stream.concat(wanted.of(table, FactKind.VALUES).stream(), wanted.of(table, FactKind.RANGE).stream())
                .filter(limit -> !new SchemaMatcher(diff).isOfEnumType(limit))
                .forEach(limit -> items.add(constraint(limit, "check") + "CHECK ("
                        + AllowedValues.of(limit).sql() + ")"));
        wanted.of(table, FactKind.CHECK)
                .forEach(check -> items.add(constraint(check, "check") + "CHECK (" + check.detail() + ")"));
        List<String> after = new ArrayList<>();
        for (Fact index : wanted.of(table, FactKind.INDEX)) {
            after.add(
                    AlterWriter.createIndex("INDEX", diff.nameFor(index, "idx"), table.sql(), List.of(index.detail())));
            indexed.add(index.columns());
        }
        for (Fact key : wanted.of(table, FactKind.FOREIGN_KEY)) {
            KeyReference reference = diff.referenceOf(key);
            if (diff.schema.isView(reference.parent())) {
                continue;
            }
            String name = diff.nameFor(key, "fkey");
            String definition = reference.definitionFor(key.columns());
            if (lacksParent(key, absent)) {
                later.add(() -> sql.addToNewTable(table.sql(), name, definition));
            } else if (keys.buildsKeyOf(reference)) {
                sql.addForeignKey(table.sql(), name, definition, true, true);
            } else {
                items.add("CONSTRAINT " + name + " " + definition);
            }
            if (indexed.stream().noneMatch(parts -> ReplayedSchema.startsWith(parts, key.columns()))) {
                after.add(AlterWriter.createIndex(
                        "INDEX",
                        diff.nameFor(new Fact(FactKind.INDEX, table, key.columns(), ""), "idx"),
                        table.sql(),
                        SqlName.sqlOf(key.columns())));
            }
        }
        wanted.of(table, FactKind.SETUP).forEach(row -> after.add(row.detail()));
        wanted.of(table, FactKind.COMMENT).forEach(comment -> after.add(commandFor(comment)));
        after.add(
                0,
                SqlText.of(
                        "CREATE TABLE " + table.sql() + " (\n  " + String.join(",\n  ", items) + "\n)", fact.detail()));
        sql.add(new AlterStep(AlterPhase.TABLES, after, List.of("DROP TABLE " + table.sql())));
    }

    private String constraint(Fact fact, String ending) {
        return "CONSTRAINT " + diff.nameFor(fact, ending) + " ";
    }
}
