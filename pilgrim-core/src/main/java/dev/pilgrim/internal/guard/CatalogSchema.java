package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.Precision;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Parser;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Provides the server's catalog to the SQL analysis, and remembers the stored name of each table that it provides. */
final class CatalogSchema implements ExistingSchema {
    private final Session session;
    private final Inventory inventory;
    private final SqlSyntax syntax;
    private final Predicate<String> isEmptied;
    private final List<String> path = new ArrayList<>();
    private final Map<String, String> storedSchemas = new LinkedHashMap<>();
    private final Map<Name, StoredName> storedTables = new HashMap<>();
    private final Map<KnownTable, Boolean> hasRows = new HashMap<>();
    private final Map<KnownTable, Map<String, Precision>> precisions = new HashMap<>();

    /** A table's name as the server stores it. */
    record StoredName(String schema, String table) {
        @Override
        public String toString() {
            return Excerpt.line(schema.isEmpty() ? table : schema + "." + table, 200);
        }
    }

    /** Carries an {@link SQLException} through the analysis, which declares no checked exceptions. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Failure(SQLException cause) {
            super(cause);
        }

        SQLException unwrap() {
            return (SQLException) requireNonNull(getCause());
        }
    }

    interface Question<T> {
        T ask(Inventory inventory) throws SQLException;
    }

    /**
     * Reads the list of schemas. {@code isEmptied} selects the schemas whose tables are dropped before the scripts
     * start.
     */
    CatalogSchema(Session session, Inventory inventory, Predicate<String> isEmptied) throws SQLException {
        this.session = session;
        this.inventory = inventory;
        this.syntax = session.syntax();
        this.isEmptied = isEmptied;
        inventory.schemas().forEach(schema -> storedSchemas.put(normal(schema), schema));
        for (String schema : inventory.searchPath()) {
            path.add(normal(schema));
            storedSchemas.put(normal(schema), schema);
        }
    }

    <T> T ask(Question<T> question) {
        try {
            return question.ask(inventory);
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    private String normal(String stored) {
        return syntax.objectName(stored, true);
    }

    Name nameOf(String schema, String table) {
        return Name.of(normal(schema), normal(table));
    }

    StoredName storedNameOf(KnownTable table) {
        return requireNonNull(storedTables.get(table.origin().name()));
    }

    boolean mayHaveRows(KnownTable table) {
        return !table.origin().isInCatalog()
                || hasRows.computeIfAbsent(
                        table,
                        absent -> ask(server -> server.mayHaveRows(
                                storedNameOf(table).schema(),
                                storedNameOf(table).table())));
    }

    /** Whether this user can read all rows of the table. Row-level security may hide rows from a copy. */
    boolean showsAllRows(KnownTable table) {
        return !table.origin().isInCatalog()
                || ask(server -> server.mayRead(
                        storedNameOf(table).schema(), storedNameOf(table).table()));
    }

    /** Returns the precision of the type that a script has given the column, or else of its type in the catalog. */
    Precision precisionOf(KnownColumn column) {
        String type = column.definition().type().text();
        if (!type.isEmpty()) {
            return inventory.enforcesTypes() ? Precision.of(type, syntax) : Precision.OTHER;
        } else if (!column.isInCatalog()
                || column.table().kind() != ObjectKind.TABLE
                || !showsAllRows(column.table())) {
            return Precision.OTHER;
        }
        StoredName table = storedNameOf(column.table());
        return precisions
                .computeIfAbsent(column.table(), absent -> {
                    Map<String, Precision> columns = new HashMap<>();
                    ask(server -> server.columnTypes(table.schema(), table.table()))
                            .forEach((name, stored) ->
                                    columns.put(syntax.partName(name, true), Precision.of(stored, syntax)));
                    return columns;
                })
                .getOrDefault(column.firstName(), Precision.OTHER);
    }

    /** Whether a conversion to this type may round the column's values. */
    boolean isRounded(KnownColumn column, String type) {
        return precisionOf(column).isRoundedBy(Precision.of(type, syntax));
    }

    @Override
    public String canonical(String schema) {
        return schema.equals("$user") ? normal(session.location().user()) : schema;
    }

    @Override
    public List<String> searchPath() {
        return path;
    }

    @Override
    public Set<String> schemas() {
        return storedSchemas.keySet();
    }

    @Override
    public List<Table> tables(String schema) {
        String stored = requireNonNull(storedSchemas.get(schema));
        Map<String, Table> tables = new LinkedHashMap<>();
        if (!isEmptied.test(stored)) {
            // A view gets one unnamed column, which represents all its data.
            ask(server -> server.views(stored))
                    .forEach(view -> tables.put(view, new Table(ObjectKind.VIEW, normal(view), List.of(""))));
            ask(server -> server.tables(stored))
                    .forEach((table, columns) -> tables.put(
                            table,
                            new Table(
                                    ObjectKind.TABLE,
                                    normal(table),
                                    columns.stream()
                                            .map(column -> syntax.partName(column, true))
                                            .toList())));
        }
        tables.forEach((name, table) -> storedTables.put(Name.of(schema, table.name()), new StoredName(stored, name)));
        return List.copyOf(tables.values());
    }

    @Override
    public List<Create> routines(String schema) {
        return ask(server -> server.routines(requireNonNull(storedSchemas.get(schema)))).stream()
                .flatMap(text -> Parser.parse(Tokens.of(text, session), syntax).stream())
                .filter(Create.class::isInstance)
                .map(Create.class::cast)
                .toList();
    }
}
