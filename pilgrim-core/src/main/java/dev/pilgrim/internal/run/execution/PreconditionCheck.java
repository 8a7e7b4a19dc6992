package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.schema.TableModel;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides a script's {@link Precondition} from the server's catalog, just before the script runs. */
final class PreconditionCheck {
    private final Session session;
    private final SchemaModel model;
    private final String home;
    private final boolean indexesAreConstraints;

    private PreconditionCheck(Session session) throws SQLException {
        this.session = session;
        model = session.schemas().read(false);
        home = session.location().schema();
        indexesAreConstraints = session.schemas().listsUniqueIndexesAsConstraints();
    }

    /** Returns whether the script is to run. Throws if it is to fail. */
    static boolean passes(Precondition precondition, Session session) throws SQLException {
        PreconditionCheck catalog = new PreconditionCheck(session);
        Set<Precondition.Check> existing = new HashSet<>();
        for (Precondition.Check check :
                precondition.alternatives().stream().flatMap(List::stream).toList()) {
            if (catalog.exists(check) || catalog.isOfView(check)) {
                existing.add(check);
            }
        }
        if (precondition.holds(existing::contains)) {
            return true;
        } else if (!precondition.skips()) {
            throw new SQLException("Its condition " + precondition + " does not hold on this database.");
        }
        return false;
    }

    /** Refuses a condition that this database's catalog cannot answer. */
    static void requireAnswerable(String id, Precondition precondition, Session session) {
        if (!session.schemas().isComplete()
                && precondition.alternatives().stream()
                        .flatMap(List::stream)
                        .anyMatch(check ->
                                check.kind() != Precondition.Kind.TABLE && check.kind() != Precondition.Kind.COLUMN)) {
            throw new PilgrimException(
                    "On this kind of database Pilgrim can look only for tables and columns, and " + id + " has "
                            + precondition + ".",
                    "Decide it by hand, and remove the option.");
        }
    }

    private boolean exists(Precondition.Check check) {
        Stream<String> names = switch (check.kind()) {
            case TABLE -> tables("").map(table -> table.name().name());
            case VIEW ->
                model.others().stream()
                        .filter(object -> object.kind().endsWith("view"))
                        .map(object -> object.name().replaceFirst("^" + Pattern.quote(home + "."), ""));
            case COLUMN ->
                tables(check.table()).flatMap(table -> table.columns().stream()).map(ColumnModel::name);
            case INDEX ->
                tablesOrAll(check.table())
                        .flatMap(table -> Stream.concat(
                                table.indexes().stream().map(IndexModel::name),
                                table.keys().stream().map(KeyModel::name)));
            case SEQUENCE ->
                model.sequences().stream()
                        .map(SequenceModel::name)
                        .filter(this::isHere)
                        .map(ObjectName::name);
            case CONSTRAINT -> tablesOrAll(check.table()).flatMap(this::constraints);
            case PRIMARY_KEY ->
                tables("")
                        .filter(table -> table.keys().stream().anyMatch(KeyModel::isPrimary))
                        .map(table -> table.name().name());
        };
        return names.anyMatch(check.name()::equalsIgnoreCase);
    }

    private Stream<String> constraints(TableModel table) {
        return Stream.of(
                        table.keys().stream().map(KeyModel::name),
                        table.foreignKeys().stream().map(ForeignKeyModel::name),
                        table.checks().stream().map(CheckModel::name),
                        table.indexes().stream()
                                .filter(index -> indexesAreConstraints && index.isUnique())
                                .map(IndexModel::name))
                .flatMap(names -> names);
    }

    /** Returns the table of this name. Returns all for "", and for the name of the schema, as in {@code index(public.ix)}. */
    private Stream<TableModel> tablesOrAll(String name) {
        return name.equalsIgnoreCase(home) && tables(name).findAny().isEmpty() ? tables("") : tables(name);
    }

    private Stream<TableModel> tables(String name) {
        return model.tables().stream()
                .filter(table -> isHere(table.name())
                        && (name.isEmpty() || table.name().name().equalsIgnoreCase(name)));
    }

    private boolean isHere(ObjectName name) {
        return name.schema().isEmpty() || name.schema().equals(home);
    }

    private boolean isOfView(Precondition.Check check) throws SQLException {
        for (SchemaObject object : model.others()) {
            ObjectName view = object.table();
            if (view == null || !isHere(view)) {
                continue;
            }
            boolean isNamed = view.name().equalsIgnoreCase(check.table());
            if (check.kind() == Precondition.Kind.COLUMN
                    && isNamed
                    && object.kind().endsWith("view")) {
                return History.columns(session, session.names().qualified(home, view.name()))
                        .contains(check.name());
            } else if (check.kind() == Precondition.Kind.INDEX
                    && object.kind().equals("index")
                    && (isNamed || check.table().isEmpty() || check.table().equalsIgnoreCase(home))
                    && object.name().equalsIgnoreCase(view.schema() + "." + check.name())) {
                return true;
            }
        }
        // The model of some databases lists no views.
        for (String view :
                check.kind() != Precondition.Kind.COLUMN || session.schemas().isComplete()
                        ? List.<String>of()
                        : session.inventory().views(home)) {
            if (view.equalsIgnoreCase(check.table())) {
                return History.columns(session, session.names().qualified(home, view))
                        .contains(check.name());
            }
        }
        return false;
    }
}
