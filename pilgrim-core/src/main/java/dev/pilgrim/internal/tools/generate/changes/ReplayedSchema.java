package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.EnumModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The schema that the scripts build, looked up by the entities' names. When a planned step drops a key, index or check,
 * it is removed from its table here too.
 */
final class ReplayedSchema {
    private static final String PROBE = "pilgrim_probe_";

    private final Session session;
    private final SchemaModel model;
    private final Map<SqlName, TableModel> tables = new LinkedHashMap<>();
    private final Map<String, String> printedChecks = new HashMap<>();
    private final Map<String, Boolean> keywords = new HashMap<>();
    private final boolean storesUpperCase;
    private final boolean storesLowerCase;

    /**
     * Reads the schema from the session.
     *
     * @param checks the checks that {@link #checkLike} will be called with
     */
    ReplayedSchema(Session session, List<Fact> checks) throws SQLException {
        this.session = session;
        DatabaseMetaData server = session.sql().connection().getMetaData();
        storesUpperCase = server.storesUpperCaseIdentifiers();
        storesLowerCase = server.storesLowerCaseIdentifiers();
        model = session.schemas().read(false);
        model.tables().forEach(table -> tables.put(nameOf(table.name()), table));
        probe(checks);
    }

    /** Adds each check temporarily and reads it back, since only the server knows how it prints an expression. */
    private void probe(List<Fact> checks) throws SQLException {
        Map<String, Fact> added = new HashMap<>();
        for (Fact check : checks) {
            String name = PROBE + added.size();
            try {
                if (table(check.owner()) != null
                        && check.columns().stream().allMatch(column -> column(check.owner(), column) != null)) {
                    session.sql()
                            .execute("ALTER TABLE " + check.owner().sql() + " ADD CONSTRAINT " + name + " CHECK ("
                                    + check.detail() + ")");
                    added.put(name, check);
                }
            } catch (SQLException unmet) {
                LoggerFactory.getLogger(ReplayedSchema.class)
                        .debug("The check on {} cannot be added", check.owner(), unmet);
            }
        }
        for (TableModel table : added.isEmpty()
                ? List.<TableModel>of()
                : session.schemas().read(false).tables()) {
            for (CheckModel check : table.checks()) {
                Fact fact = added.get(SqlName.keyOf(check.name()));
                if (fact != null) {
                    printedChecks.put(fact.id(), check.expression());
                    session.sql().execute("ALTER TABLE " + fact.owner().sql() + " DROP CONSTRAINT " + check.name());
                }
            }
        }
    }

    /** Returns a stored name as SQL, quoted only if necessary. */
    String spelt(String stored) {
        String folded = storesUpperCase
                ? stored.toUpperCase(Locale.ROOT)
                : storesLowerCase ? stored.toLowerCase(Locale.ROOT) : stored;
        if (stored.isEmpty()
                || (stored.equals(folded)
                        && stored.matches("[A-Za-z_]\\w*")
                        && !keywords.computeIfAbsent(stored, this::isKeyword))) {
            return storesUpperCase ? stored.toLowerCase(Locale.ROOT) : stored;
        }
        return session.names().quote(stored);
    }

    private boolean isKeyword(String word) {
        try {
            session.sql().rows("SELECT %1$s FROM (SELECT 1 AS %1$s) %1$s".formatted(word));
            return false;
        } catch (SQLException refused) {
            return true;
        }
    }

    List<SqlName> spelt(List<String> stored) {
        return stored.stream().map(name -> new SqlName(spelt(name))).toList();
    }

    SqlName nameOf(ObjectName name) {
        boolean isHome = name.schema().isEmpty()
                || name.schema().equals(session.location().schema());
        return new SqlName((isHome ? "" : spelt(name.schema()) + ".") + spelt(name.name()));
    }

    List<TableModel> tables() {
        return List.copyOf(tables.values());
    }

    @Nullable
    TableModel table(SqlName name) {
        return tables.get(name);
    }

    TableModel existing(SqlName name) {
        return requireNonNull(tables.get(name));
    }

    @Nullable
    ColumnModel column(SqlName table, SqlName name) {
        TableModel found = tables.get(table);
        return found == null
                ? null
                : found.columns().stream()
                        .filter(column -> new SqlName(column.name()).equals(name))
                        .findFirst()
                        .orElse(null);
    }

    @Nullable
    SequenceModel sequence(SqlName name) {
        return model.sequences().stream()
                .filter(one -> nameOf(one.name()).equals(name))
                .findFirst()
                .orElse(null);
    }

    @Nullable
    EnumModel enumType(SqlName name) {
        return model.enums().stream()
                .filter(one -> nameOf(one.name()).equals(name))
                .findFirst()
                .orElse(null);
    }

    boolean isView(SqlName name) {
        return model.others().stream()
                .anyMatch(one -> one.kind().endsWith("view")
                        && one.table() != null
                        && nameOf(one.table()).equals(name));
    }

    boolean viewHas(SqlName view, SqlName column) {
        try {
            session.sql().rows("SELECT " + column.sql() + " FROM " + view.sql() + " WHERE 1 = 0");
            return true;
        } catch (SQLException absent) {
            return false;
        }
    }

    /** Returns whether an object such as a view, routine or trigger has a name with this prefix. */
    boolean hasOther(String start) {
        return model.others().stream().anyMatch(one -> one.bareName().startsWith(start));
    }

    boolean hasSchema(String name) {
        return model.others().stream().anyMatch(one -> one.label().equalsIgnoreCase("schema " + name));
    }

    /** Returns the views and triggers that mention the column, and that mention the table or belong to it. */
    List<SchemaObject> codeWith(SqlName table, SqlName column) {
        return model.others().stream()
                .filter(one -> one.kind().endsWith("view") || one.kind().equals("trigger"))
                .filter(one -> {
                    Set<String> words =
                            TokenRange.of(Tokens.of(one.definition(), session)).words();
                    return words.contains(column.key())
                            && (words.contains(table.bareKey())
                                    || (one.table() != null
                                            && nameOf(one.table()).equals(table)));
                })
                .toList();
    }

    /** Returns the names that a new constraint, index or trigger cannot have. */
    Set<String> takenNames() {
        Set<String> names = new HashSet<>();
        for (TableModel table : tables.values()) {
            names.add(table.name().name());
            table.keys().forEach(key -> names.add(key.name()));
            table.foreignKeys().forEach(key -> names.add(key.name()));
            table.checks().forEach(check -> names.add(check.name()));
            table.indexes().forEach(index -> names.add(index.name()));
        }
        model.others().forEach(one -> names.add(one.bareName().replaceFirst("_(insert|update)$", "")));
        return names.stream().map(SqlName::keyOf).collect(Collectors.toSet());
    }

    @Nullable
    CheckModel checkLike(Fact fact) {
        return existing(fact.owner()).checks().stream()
                .filter(check -> check.expression().equals(printedChecks.get(fact.id())))
                .findFirst()
                .orElse(null);
    }

    /** Returns the checks that only list the allowed values of this column, or give its range. */
    Map<CheckModel, AllowedValues> limitsOf(SqlName table, SqlName column) {
        Map<CheckModel, AllowedValues> limits = new LinkedHashMap<>();
        for (CheckModel check : existing(table).checks()) {
            AllowedValues allowed = AllowedValues.of(check.expression(), session);
            if (allowed != null && allowed.column().equals(column)) {
                limits.put(check, allowed);
            }
        }
        return limits;
    }

    @Nullable
    KeyModel keyOn(SqlName table, List<SqlName> columns) {
        return existing(table).keys().stream()
                .filter(key -> Set.copyOf(SqlName.all(key.columns())).equals(Set.copyOf(columns)))
                .min(Comparator.comparing(KeyModel::isPrimary))
                .orElse(null);
    }

    @Nullable
    IndexModel uniqueIndexOn(SqlName table, List<SqlName> columns) {
        return existing(table).indexes().stream()
                .filter(index -> index.isUnique()
                        && index.predicate().isEmpty()
                        && Set.copyOf(columnsOf(index)).equals(Set.copyOf(columns)))
                .findFirst()
                .orElse(null);
    }

    /** Returns the columns of the index. An expression is returned as a name that matches no column. */
    List<SqlName> columnsOf(IndexModel index) {
        return index.parts().stream()
                .map(part -> new SqlName(part.replaceFirst("(?i)( asc| desc)?( nulls \\w+)?$", "")))
                .toList();
    }

    @Nullable
    IndexModel indexLike(Fact fact) {
        return existing(fact.owner()).indexes().stream()
                .filter(index -> index.predicate().isEmpty()
                        && plain(String.join(",", index.parts())).equals(plain(fact.detail())))
                .min(Comparator.comparing(IndexModel::isUnique))
                .orElse(null);
    }

    /** Returns the expression without quotes, casts, parentheses and whitespace. */
    static String plain(String sql) {
        return SqlName.keyOf(sql).replaceAll(" nulls (first|last)|::[a-z ]+|_utf8\\w*|[\\s()']", "");
    }

    /** Whether a key or an index starts with these columns. */
    boolean hasIndexFor(SqlName name, List<SqlName> columns) {
        TableModel table = tables.get(name);
        return table != null
                && Stream.concat(
                                table.keys().stream().map(key -> SqlName.all(key.columns())),
                                table.indexes().stream()
                                        .filter(index -> index.predicate().isEmpty())
                                        .map(this::columnsOf))
                        .anyMatch(parts -> startsWith(parts, columns));
    }

    static boolean startsWith(List<SqlName> parts, List<SqlName> columns) {
        return parts.size() >= columns.size()
                && parts.subList(0, columns.size()).equals(columns);
    }

    List<ForeignKeyModel> foreignKeysOn(SqlName table, List<SqlName> columns) {
        return existing(table).foreignKeys().stream()
                .filter(key -> Set.copyOf(SqlName.all(key.columns())).equals(Set.copyOf(columns)))
                .toList();
    }

    KeyReference referenceOf(ForeignKeyModel key) {
        return new KeyReference(
                nameOf(key.parent()),
                spelt(key.parentColumns()),
                SqlText.of(
                        SqlText.labelled("ON UPDATE", key.onUpdate()),
                        SqlText.labelled("ON DELETE", key.onDelete()),
                        key.options()));
    }
}
