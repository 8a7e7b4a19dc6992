package dev.pilgrim.internal.sql.analysis;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.Rename;
import dev.pilgrim.internal.sql.parser.AlterAction.SetSchema;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Resolves names at the current point in the scripts. Tracks the search path and the names of all known objects. */
public final class SchemaTracker {
    /** The name that the analysis gives the schema of temporary tables, on every database. */
    static final String TEMPORARY = "pg_temp";

    private final UndoLog log = new UndoLog();
    private final SqlSyntax syntax;
    private final ExistingSchema existing;
    private final Map<ObjectKind, Map<String, Namespace<KnownObject>>> namespaces = new EnumMap<>(ObjectKind.class);
    // Each of these two fields holds all search paths that may be in effect.
    private final UndoLog.Tracked<List<List<String>>> paths = log.trackAll(List.of());
    private final UndoLog.Tracked<List<List<String>>> pathsAfterCommit = log.trackAll(List.of());
    private final Map<Name, KnownTable> catalogTables = new HashMap<>();
    private int section;

    /** An object, and the qualified name under which the object was found. */
    public record Match(Name name, KnownObject object) {}

    SchemaTracker(SqlSyntax syntax, ExistingSchema existing) {
        this.syntax = syntax;
        this.existing = existing;
    }

    public UndoLog log() {
        return log;
    }

    /** Whether the database's catalog is available. If so, a table that is not found does not exist. */
    boolean hasCatalog() {
        return existing.schemas() != null;
    }

    /**
     * Returns all objects that a name may mean, in search path order. A computed name matches only if there is a
     * catalog.
     */
    public List<Match> find(ObjectKind kind, Name name) {
        Set<Match> found = new LinkedHashSet<>();
        String wanted = spelling(kind, name);
        for (List<String> path :
                name.isComputed() && !hasCatalog() ? List.<List<String>>of() : pathsToSearch(kind, name)) {
            for (String step : path) {
                for (String schema : schemasLike(kind, step)) {
                    Namespace<KnownObject> names = namespace(kind, schema);
                    names.matching(wanted)
                            .forEach(each -> names.get(each)
                                    .objects()
                                    .forEach(object -> found.add(new Match(Name.of(schema, each), object))));
                }
                if (!name.isComputed()
                        && !step.contains(Name.UNKNOWN)
                        && !namespace(kind, step).get(wanted).mayBeAbsent()) {
                    break;
                }
            }
        }
        return List.copyOf(found);
    }

    /** All tables and views that a name may mean. */
    public List<KnownTable> tables(Name name) {
        return find(ObjectKind.TABLE, name).stream()
                .map(match -> (KnownTable) match.object())
                .distinct()
                .toList();
    }

    /** Returns the tables that may have this qualified name, without using the search path. */
    public List<KnownTable> tablesAt(Name name) {
        return namespace(ObjectKind.TABLE, name.schema()).get(name.name()).objects().stream()
                .map(KnownTable.class::cast)
                .toList();
    }

    /** Returns the object that a name most likely means. An unknown object is assumed to exist. */
    public Match resolve(ObjectKind kind, Name name) {
        List<Match> found = find(kind, name);
        if (!found.isEmpty()) {
            return found.stream()
                    .filter(match -> !match.object().origin().isAssumed())
                    .findFirst()
                    .orElse(found.get(0));
        }
        Name full = newName(kind, name);
        KnownObject.Origin origin = new KnownObject.Origin(full, null, 0, false);
        KnownObject assumed = kind.isRelation()
                ? new KnownTable(kind, origin, false, log)
                : new KnownObject(kind, origin, List.of(), log);
        if (!full.isComputed() && !(kind.isRelation() && hasCatalog())) {
            namespace(kind, full.schema()).set(full.name(), new Namespace.Meaning<>(List.of(assumed), true));
        }
        return new Match(full, assumed);
    }

    public KnownTable table(Name name) {
        return (KnownTable) resolve(ObjectKind.TABLE, name).object();
    }

    /** Returns the table that the catalog lists under this name, even if a script renamed it; or null. */
    public @Nullable KnownTable inCatalog(Name name) {
        namespace(ObjectKind.TABLE, name.schema());
        return catalogTables.get(name);
    }

    /** Whether an operation may have effects that its details do not show and that {@link SqlWalker} cannot follow. */
    public boolean isOpaque(Operation operation) {
        return operation instanceof Unknown
                || (operation instanceof Call call
                        && call.form() != Call.Form.IN_EXPRESSION
                        && !BuiltInFunctions.leavesTables(call.routine().name())
                        && routines(call.routine()).isEmpty());
    }

    /** The definitions that a call may run. */
    public List<Definition.Routine> routines(Name name) {
        return find(ObjectKind.FUNCTION, name).stream()
                .flatMap(match -> match.object().definitions(Definition.Routine.class).stream())
                .toList();
    }

    /** Returns the qualified name that a new object most likely gets. */
    public Name newName(ObjectKind kind, Name name) {
        return newNames(kind, name).get(0);
    }

    /**
     * Returns each qualified name that a new object may get. A new object goes into the first existing schema on the
     * search path.
     */
    List<Name> newNames(ObjectKind kind, Name name) {
        Set<String> schemas = new LinkedHashSet<>();
        for (List<String> path : name.isQualified() || !kind.isInSchema() ? pathsFor(kind, name) : paths.get()) {
            for (String schema : path) {
                Namespace.Meaning<KnownObject> meaning =
                        namespace(ObjectKind.SCHEMA, "").get(schema);
                boolean isSure = !hasCatalog() || !meaning.mayBeAbsent() || schema.equals(TEMPORARY);
                if (isSure || !meaning.objects().isEmpty() || schema.contains(Name.UNKNOWN) || path.size() == 1) {
                    schemas.add(schema);
                }
                if (isSure) {
                    break;
                }
            }
        }
        return (schemas.isEmpty() ? Set.of("") : schemas)
                .stream().map(schema -> Name.of(schema, spelling(kind, name))).toList();
    }

    /** Returns the names that an object may currently have. */
    public List<Name> namesOf(KnownObject object) {
        return object.names().stream()
                .filter(name -> namespace(object.kind(), name.schema())
                        .get(name.name())
                        .objects()
                        .contains(object))
                .toList();
    }

    /** Returns the objects of one kind in all matching schemas. A fully computed name matches every schema. */
    public List<Match> allIn(ObjectKind kind, String schema) {
        List<Match> found = new ArrayList<>();
        for (String each : schemasLike(kind, canonical(schema))) {
            Namespace<KnownObject> names = namespace(kind, each);
            names.matching(Name.UNKNOWN)
                    .forEach(name -> names.get(name)
                            .objects()
                            .forEach(object -> found.add(new Match(Name.of(each, name), object))));
        }
        return found;
    }

    public static boolean isTemporary(Name name) {
        return name.schema().equals(TEMPORARY);
    }

    /** Whether a temporary table has the name of a CREATE TABLE IF NOT EXISTS. H2 then skips the statement. */
    public boolean mayBeSkippedForTemporary(Create create) {
        return syntax.is(SqlSyntax.Family.OTHER)
                && create.kind() == ObjectKind.TABLE
                && !create.isTemporary()
                && create.onExisting() == OnExisting.SKIP
                && !tablesAt(create.name().in(TEMPORARY)).isEmpty();
    }

    private List<Match> temporaryTables() {
        return allIn(ObjectKind.TABLE, TEMPORARY);
    }

    /** Whether the current section created the object. */
    public boolean isNew(KnownObject object) {
        return object.origin().section() == section;
    }

    public boolean isNew(KnownColumn column) {
        return column.section() == section;
    }

    /** Whether the kind is a container of tables. MySQL and ClickHouse call such a container a database. */
    public boolean isSchema(ObjectKind kind) {
        return kind == ObjectKind.SCHEMA
                || (kind == ObjectKind.DATABASE
                        && !syntax.is(SqlSyntax.Family.POSTGRES)
                        && !syntax.is(SqlSyntax.Family.SQL_SERVER));
    }

    SqlSyntax syntax() {
        return syntax;
    }

    int section() {
        return section;
    }

    /** Starts a section with the search path of a new connection, and without temporary tables. */
    void startSection() {
        section++;
        temporaryTables()
                .forEach(table -> namespace(ObjectKind.TABLE, TEMPORARY)
                        .unbind(table.name().name()));
        setPaths(List.of(List.of()), false);
    }

    List<List<String>> paths() {
        return paths.get();
    }

    /**
     * Returns the search paths that stored code in the schema {@code home} may run with. MySQL uses the code's own
     * database. Other servers may use the caller's path, or search the code's schema before temporary tables.
     */
    List<List<String>> pathsOfCodeIn(String home) {
        return syntax.is(SqlSyntax.Family.MYSQL)
                ? List.of(List.of(home))
                : UndoLog.union(paths.get(), List.of(List.of(home, TEMPORARY)));
    }

    /** Sets the possible search paths. An empty path means the connection's initial path. */
    void setPaths(List<List<String>> others, boolean isLocal) {
        paths.set(others.stream()
                .map(path -> path.isEmpty() ? existing.searchPath() : usable(path))
                .distinct()
                .toList());
        if (!isLocal) {
            pathsAfterCommit.set(paths.get());
        }
    }

    private List<String> usable(List<String> path) {
        List<String> schemas = path.stream()
                .map(this::canonical)
                .filter(schema -> !List.of("$user", "pg_catalog").contains(schema))
                .toList();
        return schemas.isEmpty() ? List.of("") : schemas;
    }

    void endTransaction() {
        if (!paths.get().equals(pathsAfterCommit.get())) {
            paths.set(pathsAfterCommit.get());
        }
        temporaryTables().stream()
                .filter(table -> ((KnownTable) table.object()).options().endsAtCommit())
                .forEach(table -> namespace(ObjectKind.TABLE, TEMPORARY)
                        .unbind(table.name().name()));
    }

    String canonical(String schema) {
        return schema.equals("temp")
                        && syntax.is(SqlSyntax.Family.OTHER)
                        && !namespace(ObjectKind.SCHEMA, "").matching(schema).contains(schema)
                ? TEMPORARY
                : existing.canonical(schema);
    }

    /** Returns the name to look up. MySQL ignores the case of routine names, even if table names are case-sensitive. */
    private String spelling(ObjectKind kind, Name name) {
        return kind.isRoutine() ? syntax.partName(name.name(), true) : name.name();
    }

    /** On MySQL a temporary table belongs to a database, so a qualified name may mean it too. */
    private List<List<String>> pathsToSearch(ObjectKind kind, Name name) {
        return syntax.is(SqlSyntax.Family.MYSQL) && kind.isRelation() && name.isQualified()
                ? UndoLog.union(pathsFor(kind, name), List.of(List.of(TEMPORARY)))
                : pathsFor(kind, name);
    }

    private List<List<String>> pathsFor(ObjectKind kind, Name name) {
        if (name.isQualified() && !name.schema().isEmpty()) {
            return List.of(List.of(canonical(name.schema())));
        }
        return !kind.isInSchema()
                ? List.of(List.of(""))
                : paths.get().stream()
                        .map(path -> kind.isRelation() && !path.contains(TEMPORARY)
                                ? UndoLog.union(List.of(TEMPORARY), path)
                                : path)
                        .toList();
    }

    private List<String> schemasLike(ObjectKind kind, String schema) {
        Set<String> schemas = new LinkedHashSet<>(
                schema.contains(Name.UNKNOWN)
                        ? Objects.requireNonNullElse(existing.schemas(), Set.of())
                        : Set.of(schema));
        if (hasCatalog() || schema.contains(Name.UNKNOWN)) {
            schemas.addAll(namespaces.getOrDefault(group(kind), Map.of()).keySet());
        }
        return schemas.stream()
                .filter(other -> Name.mayBeSame(schema, other) && (!other.equals(TEMPORARY) || other.equals(schema)))
                .toList();
    }

    /** Returns the kind whose namespace this kind shares. Tables and views, for example, cannot have the same name. */
    private ObjectKind group(ObjectKind kind) {
        return kind.isRelation()
                ? ObjectKind.TABLE
                : kind.isRoutine()
                        ? ObjectKind.FUNCTION
                        : kind == ObjectKind.DOMAIN ? ObjectKind.TYPE : isSchema(kind) ? ObjectKind.SCHEMA : kind;
    }

    Namespace<KnownObject> namespace(ObjectKind kind, String schema) {
        return namespaces
                .computeIfAbsent(group(kind), absent -> new LinkedHashMap<>())
                .computeIfAbsent(schema, absent -> load(group(kind), schema));
    }

    private Namespace<KnownObject> load(ObjectKind group, String schema) {
        Namespace<KnownObject> names = new Namespace<>(log);
        Set<String> schemas = Objects.requireNonNullElse(existing.schemas(), Set.of());
        Function<String, KnownObject.Origin> origin =
                name -> new KnownObject.Origin(Name.of(schema, name), null, 0, true);
        if (group == ObjectKind.SCHEMA) {
            schemas.forEach(name -> names.preset(name, new KnownObject(group, origin.apply(name), List.of(), log)));
        } else if (group == ObjectKind.TABLE && schemas.contains(schema)) {
            for (ExistingSchema.Table listed : existing.tables(schema)) {
                KnownTable table = new KnownTable(listed.kind(), origin.apply(listed.name()), true, log);
                listed.columns().forEach(table::preset);
                names.preset(listed.name(), table);
                catalogTables.put(table.origin().name(), table);
            }
        } else if (group == ObjectKind.FUNCTION && schemas.contains(schema)) {
            existing.routines(schema).stream()
                    .collect(Collectors.groupingBy(
                            create -> spelling(group, create.name()),
                            Collectors.mapping(create -> requireNonNull(create.definition()), Collectors.toList())))
                    .forEach((name, overloads) ->
                            names.preset(name, new KnownObject(group, origin.apply(name), overloads, log)));
        }
        return names;
    }

    /**
     * Returns the object's new name after an action of an ALTER, or null if the name stays. On MySQL, an unqualified
     * new name is in the current database.
     */
    public @Nullable Name nameAfter(Name object, AlterAction action) {
        if (action instanceof SetSchema move) {
            return object.in(canonical(move.schema()));
        } else if (action instanceof Rename rename) {
            boolean moves = rename.to().isQualified()
                    || (syntax.is(SqlSyntax.Family.MYSQL) && !object.schema().equals(TEMPORARY));
            return moves ? newName(ObjectKind.TABLE, rename.to()) : rename.to().in(object.schema());
        }
        return null;
    }
}
