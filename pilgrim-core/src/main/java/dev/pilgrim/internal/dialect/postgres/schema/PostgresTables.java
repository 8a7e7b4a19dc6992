package dev.pilgrim.internal.dialect.postgres.schema;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ComparisonGap;
import dev.pilgrim.internal.schema.ConstraintText;
import dev.pilgrim.internal.schema.EnumModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the tables with their parts, the sequences and the enums. */
final class PostgresTables {
    private static final String TABLES = """
  SELECT oid, sch, t, concat_ws(' ', NULLIF(storage, ''), pg_get_expr(relpartbound, oid), 'partition by ' || pg_get_partkeydef(oid), 'of ' || NULLIF(reloftype, 0)::regtype,
    CASE WHEN relrowsecurity THEN 'row security' END, CASE WHEN relforcerowsecurity THEN 'forced row security' END,
    CASE WHEN relkind <> 'f' THEN 'replica identity ' || CASE relreplident WHEN 'f' THEN 'full' WHEN 'n' THEN 'nothing' END END,
    (SELECT concat_ws(' ', 'server', srvname, (SELECT string_agg(o, ', ' ORDER BY o COLLATE "C") FROM unnest(ftoptions) o))
      FROM pg_foreign_table JOIN pg_foreign_server v ON v.oid = ftserver WHERE ftrelid = r.oid))
  FROM r WHERE relkind IN ('r', 'p', 'f') ORDER BY sch COLLATE "C", t COLLATE "C"
  """;
    // From version 18 on, NOT NULL is a named constraint. Generated names are ignored, since they depend on when the
    // database reached that version.
    private static final String COLUMNS = """
  SELECT attrelid, attname, type, attnotnull::int, CASE attgenerated WHEN '' THEN expression END, CASE WHEN attgenerated <> '' THEN expression END,
    CASE attidentity WHEN 'a' THEN 'always' WHEN 'd' THEN 'by default' END, a.collation, concat_ws(' ', CASE attgenerated WHEN 's' THEN 'stored' WHEN 'v' THEN 'virtual' END, NULLIF(options, ''),
    CASE WHEN conname !~ '_not_null[0-9]*$' THEN 'constraint ' || conname END, CASE WHEN NOT convalidated THEN 'not valid' END, CASE WHEN connoinherit THEN 'no inherit' END)
  FROM a JOIN r ON r.oid = attrelid LEFT JOIN pg_constraint ON conrelid = attrelid AND contype = 'n' AND conislocal AND conkey = ARRAY[attnum]
  WHERE relkind IN ('r', 'p', 'f') ORDER BY attrelid, attnum
  """;
    // Inherited checks and foreign keys are left out, since a restore may give them other names.
    private static final String CONSTRAINTS = """
  SELECT conrelid, contype, conname, pg_get_constraintdef(k.oid), CASE WHEN contype <> 'f' THEN i.storage WHEN off.oid IS NOT NULL THEN '(its triggers are not all enabled)' END
  FROM pg_constraint k LEFT JOIN r i ON i.oid = conindid
  LEFT JOIN (SELECT DISTINCT COALESCE(NULLIF(conparentid, 0), c.oid) AS oid FROM pg_trigger JOIN pg_constraint c ON c.oid = tgconstraint WHERE tgenabled <> 'O') off ON off.oid = k.oid
  WHERE conrelid IN (SELECT oid FROM r) AND (contype IN ('p', 'u', 'x') OR (contype = 'c' AND conislocal) OR (contype = 'f' AND conparentid = 0)) ORDER BY conname
  """;
    private static final String INDEXES = """
  SELECT indrelid, i.t, pg_get_indexdef(i.oid), i.storage, r.sch, r.t FROM r JOIN pg_index ON indrelid = r.oid JOIN r i ON i.oid = indexrelid
  WHERE i.oid NOT IN (SELECT conindid FROM pg_constraint WHERE contype IN ('p', 'u', 'x')) ORDER BY i.t
  """;
    private static final String SEQUENCES = """
  SELECT sch, t, format_type(seqtypid, NULL), seqstart, seqincrement, seqmin, seqmax, seqcache, seqcycle::int, o.relname, attname, storage
  FROM r JOIN pg_sequence ON seqrelid = r.oid
  LEFT JOIN pg_depend ON classid = 'pg_class'::regclass AND objid = r.oid AND refclassid = classid AND refobjsubid > 0
  LEFT JOIN pg_class o ON o.oid = refobjid LEFT JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
  """;
    private static final String LABELS = """
  SELECT s.name, typname, enumlabel, (enumtypid IS NULL)::int FROM pg_type y JOIN s ON s.oid = typnamespace LEFT JOIN pg_enum ON enumtypid = y.oid
  WHERE typtype = 'e' AND (y.tableoid, y.oid) NOT IN (SELECT * FROM owned) ORDER BY enumsortorder
  """;

    private final CatalogQuery query;
    private final String schemaOnPath;
    private final Map<String, TableModel> tables = new LinkedHashMap<>();
    private final List<SchemaObject> others = new ArrayList<>();

    PostgresTables(CatalogQuery query, String schemaOnPath) {
        this.query = query;
        this.schemaOnPath = schemaOnPath;
    }

    /**
     * Reads the tables, sequences and enums, and returns a model that also has the given objects of all other kinds.
     */
    SchemaModel read(List<SchemaObject> objects, List<ComparisonGap> gaps) throws SQLException {
        for (List<String> row : query.rows(TABLES)) {
            tables.put(row.get(0), new TableModel(new ObjectName(row.get(1), row.get(2)), query.stable(row.get(3))));
        }
        for (List<String> row : query.rows(COLUMNS)) {
            tableOf(row)
                    .columns()
                    .add(new ColumnModel(
                            row.get(1),
                            row.get(2),
                            row.get(3).equals("1"),
                            query.stable(row.get(4)),
                            query.stable(row.get(5)),
                            row.get(6),
                            row.get(7),
                            row.get(8)));
        }
        query.rows(CONSTRAINTS).forEach(this::addConstraint);
        query.rows(INDEXES).forEach(this::addIndex);
        others.addAll(objects);
        return new SchemaModel(List.copyOf(tables.values()), sequences(), enums(), others, gaps, false);
    }

    private TableModel tableOf(List<String> row) {
        return requireNonNull(tables.get(row.get(0)));
    }

    private Tokens tokensOf(String definition) {
        return Tokens.of(query.stable(definition), query.lexers());
    }

    private void addConstraint(List<String> row) {
        TableModel table = tableOf(row);
        String name = row.get(2);
        ConstraintText text = new ConstraintText(tokensOf(row.get(3)));
        switch (row.get(1)) {
            case "c" -> table.checks().add(text.check(name));
            case "f" -> table.foreignKeys().add(text.foreignKey(name, schemaOnPath, row.get(4)));
            case "x" ->
                others.add(new SchemaObject(
                        "constraint",
                        table.name() + "." + name,
                        table.name(),
                        SqlText.of(query.stable(row.get(3)), row.get(4))));
            default -> table.keys().add(text.key(name).withOptions(row.get(4)));
        }
    }

    private void addIndex(List<String> row) {
        TableModel table = tables.get(row.get(0));
        if (table == null) {
            ObjectName view = new ObjectName(row.get(4), row.get(5));
            others.add(new SchemaObject(
                    "index", view.schema() + "." + row.get(1), view, SqlText.of(query.stable(row.get(2)), row.get(3))));
            return;
        }
        Tokens tokens = tokensOf(row.get(2));
        int list = tokens.nextOf(0, tokens.size(), "(");
        int where = tokens.nextOf(list, tokens.size(), "WHERE");
        table.indexes()
                .add(new IndexModel(
                        row.get(1),
                        tokens.is(1, "UNIQUE"),
                        tokens.text(list - 1),
                        tokens.itemsOf(list).stream()
                                .map(part -> tokens.joined(part.from(), part.to()))
                                .toList(),
                        tokens.joined(where + 1, tokens.size()),
                        SqlText.of(tokens.joined(tokens.after(list), tokens.nextOf(list, where, "WITH")), row.get(3))));
    }

    private List<SequenceModel> sequences() throws SQLException {
        return query.rows(SEQUENCES).stream()
                .map(row -> new SequenceModel(
                        new ObjectName(row.get(0), row.get(1)),
                        row.get(2),
                        row.get(3),
                        row.get(4),
                        row.get(5),
                        row.get(6),
                        row.get(7),
                        row.get(8).equals("1"),
                        row.get(9),
                        row.get(10),
                        row.get(11)))
                .toList();
    }

    private List<EnumModel> enums() throws SQLException {
        Map<ObjectName, EnumModel> enums = new LinkedHashMap<>();
        for (List<String> row : query.rows(LABELS)) {
            EnumModel type = enums.computeIfAbsent(
                    new ObjectName(row.get(0), row.get(1)), name -> new EnumModel(name, new ArrayList<>()));
            if (row.get(3).equals("0")) {
                type.labels().add(row.get(2));
            }
        }
        return List.copyOf(enums.values());
    }
}
