package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An object of the database, as far as the scripts and the catalog tell. It keeps its identity when it is renamed. */
public class KnownObject {
    private final ObjectKind kind;
    private final Origin origin;
    private final Set<Name> names = new LinkedHashSet<>();
    private final List<KnownObject> dependents = new ArrayList<>();
    private final List<KnownColumn> typedColumns = new ArrayList<>();
    private final Map<Write, List<KnownTable>> boundWrites = new LinkedHashMap<>();
    private final UndoLog.Tracked<List<Definition>> definitions;

    /**
     * Where an object comes from.
     *
     * @param name its first name, with its schema
     * @param creation null unless a script creates it
     * @param section the number of the section that creates it, or 0
     * @param isInCatalog whether the server has listed it. An object with neither this nor a creation is only assumed.
     */
    public record Origin(Name name, @Nullable Create creation, int section, boolean isInCatalog) {
        public boolean isAssumed() {
            return creation == null && !isInCatalog;
        }
    }

    KnownObject(ObjectKind kind, Origin origin, List<Definition> definitions, UndoLog log) {
        this.kind = kind;
        this.origin = origin;
        this.definitions = log.trackAll(definitions);
        names.add(origin.name());
    }

    public ObjectKind kind() {
        return kind;
    }

    public Origin origin() {
        return origin;
    }

    /** Each definition that it may have now. A routine has one for each overload, and a domain one for each change. */
    public <D extends Definition> List<D> definitions(Class<D> type) {
        return definitions.get().stream()
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    void define(List<? extends Definition> others) {
        definitions.set(List.copyOf(others));
    }

    /** All names that it has had. */
    Set<Name> names() {
        return names;
    }

    /** The views, partitions and domains that scripts have built on it. */
    public List<KnownObject> dependents() {
        return dependents;
    }

    /** The columns to which scripts have given it as their type, at any time. */
    public List<KnownColumn> typedColumns() {
        return typedColumns;
    }

    /** For code whose names the server looks up only once, each write in it with the tables that it meant then. */
    Map<Write, List<KnownTable>> boundWrites() {
        return boundWrites;
    }
}
