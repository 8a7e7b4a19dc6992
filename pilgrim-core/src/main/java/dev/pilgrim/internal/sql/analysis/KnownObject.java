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

/** A database object known from the scripts or the catalog. The same instance represents the object after a rename. */
public class KnownObject {
    private final ObjectKind kind;
    private final Origin origin;
    private final Set<Name> names = new LinkedHashSet<>();
    private final List<KnownObject> dependents = new ArrayList<>();
    private final List<KnownColumn> typedColumns = new ArrayList<>();
    private final Map<Write, List<KnownTable>> boundWrites = new LinkedHashMap<>();
    private final UndoLog.Tracked<List<Definition>> definitions;

    /**
     * Where an object comes from. An object that no script creates and the catalog does not list is only assumed to
     * exist.
     *
     * @param name the object's first name, with its schema
     * @param creation null unless a script creates the object
     * @param section the number of the section that creates the object, or 0
     * @param isInCatalog whether the server's catalog lists the object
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

    /**
     * Returns each definition that the object may currently have. A routine has a definition for each overload, and a
     * domain for each change.
     */
    public <D extends Definition> List<D> definitions(Class<D> type) {
        return definitions.get().stream()
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    void define(List<? extends Definition> others) {
        definitions.set(List.copyOf(others));
    }

    /** Returns all names that the object has had. */
    Set<Name> names() {
        return names;
    }

    /** Returns the views, partitions and domains that scripts have built on this object. */
    public List<KnownObject> dependents() {
        return dependents;
    }

    /** Returns the columns that scripts have given this type at any time. */
    public List<KnownColumn> typedColumns() {
        return typedColumns;
    }

    /**
     * Maps each write in this object's code to the tables that the write meant when the code was defined. Only code
     * whose names the server resolves once has entries.
     */
    Map<Write, List<KnownTable>> boundWrites() {
        return boundWrites;
    }
}
