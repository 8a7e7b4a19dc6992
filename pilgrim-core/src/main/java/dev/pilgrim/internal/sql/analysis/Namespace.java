package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.Name;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The names in one scope, such as the tables of a schema or the columns of a table. After an uncertain change, a name may mean several things. */
final class Namespace<T> {
    private final UndoLog log;
    private final Map<String, UndoLog.Tracked<Meaning<T>>> names = new LinkedHashMap<>();
    private final List<String> computedNames = new ArrayList<>();

    /** All objects that a name may mean, and whether the name may be unused. */
    record Meaning<T>(List<T> objects, boolean mayBeAbsent) {
        Meaning<T> or(Meaning<T> other) {
            return new Meaning<>(UndoLog.union(objects, other.objects), mayBeAbsent || other.mayBeAbsent);
        }
    }

    Namespace(UndoLog log) {
        this.log = log;
    }

    /** Adds an object that existed before any script ran. */
    void preset(String name, T object) {
        names.put(name, log.track(new Meaning<>(List.of(object), false), Meaning::or));
    }

    Meaning<T> get(String name) {
        UndoLog.Tracked<Meaning<T>> meaning = names.get(name);
        return meaning == null ? new Meaning<>(List.of(), true) : meaning.get();
    }

    void bind(String name, List<T> objects) {
        set(name, new Meaning<>(objects, false));
    }

    void unbind(String name) {
        set(name, new Meaning<>(List.of(), true));
    }

    void set(String name, Meaning<T> meaning) {
        if (!names.containsKey(name) && name.contains(Name.UNKNOWN)) {
            computedNames.add(name);
        }
        names.computeIfAbsent(name, absent -> log.track(new Meaning<T>(List.of(), true), Meaning::or))
                .set(meaning);
    }

    /** Returns the names in use that may equal this name. Either name may be partly computed at run time. */
    List<String> matching(String name) {
        Collection<String> candidates =
                name.contains(Name.UNKNOWN) ? names.keySet() : UndoLog.union(List.of(name), computedNames);
        return candidates.stream()
                .filter(other ->
                        Name.mayBeSame(name, other) && !get(other).objects().isEmpty())
                .toList();
    }
}
