package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the scripts say of a table. It stays the same object when the table is renamed. */
public final class KnownTable {
    /** Set if the scripts have made it, and so name all its columns. */
    static final String COMPLETE = "complete";

    static final String MADE = "made";
    static final String PERHAPS_FOUND = "perhaps found";
    static final String CHARSET = "charset";
    static final String COLLATION = "collation";
    public static final String ENGINE = "engine";

    public static final String PARTITION_KEY = "partition key";

    private final UndoLog log;
    private final Map<String, KnownColumn> columns = new HashMap<>();
    private final Map<String, Boolean> indexed = new HashMap<>();
    private final Map<String, String> specialIndexes = new HashMap<>();
    private final Map<String, Check> checks = new HashMap<>();
    private final Map<String, Map<String, Check>> checksByWord = new HashMap<>();
    private final Map<String, String> notes = new HashMap<>();

    /** A check constraint or the expressions of an index, with the words of its expression and the columns that it keeps from being NULL. */
    public record Check(Set<String> words, Set<String> required, boolean isValid) {
        /** Whether it says more of the column than that it is not NULL. */
        public boolean bounds(String column) {
            return words.contains(column) && !words.equals(Set.copyOf(List.of(column, "is", "not", "null")));
        }
    }

    KnownTable(UndoLog log) {
        this.log = log;
    }

    public KnownColumn column(String name) {
        return columns.getOrDefault(name, KnownColumn.UNKNOWN);
    }

    Map<String, KnownColumn> columns() {
        return Collections.unmodifiableMap(columns);
    }

    void setColumn(String name, @Nullable KnownColumn column) {
        log.put(columns, name, column);
    }

    void renameColumn(String from, String to) {
        KnownColumn column = column(from);
        boolean hadIndex = startsAnIndex(from);
        Map<String, Check> mentioning = Map.copyOf(checksWith(from));
        dropColumn(from);
        setColumn(to, column);
        log.put(indexed, to, hadIndex);
        UnaryOperator<Set<String>> renamed = words ->
                words.stream().map(word -> word.equals(from) ? to : word).collect(Collectors.toSet());
        mentioning.forEach((name, check) -> setCheck(
                name, new Check(renamed.apply(check.words()), renamed.apply(check.required()), check.isValid())));
    }

    void dropColumn(String name) {
        setColumn(name, null);
        log.put(indexed, name, null);
        Set.copyOf(checksWith(name).keySet()).forEach(check -> setCheck(check, null));
    }

    public boolean startsAnIndex(String column) {
        return indexed.getOrDefault(column, false);
    }

    void addIndex(String firstColumn) {
        log.put(indexed, firstColumn, true);
    }

    /** For FULLTEXT and SPATIAL. */
    public boolean hasIndexOfKind(String kind) {
        return specialIndexes.containsValue(kind);
    }

    /** The span names its kind, and is null for one that is dropped. */
    void noteIndex(String name, @Nullable TokenRange kind) {
        log.put(
                specialIndexes,
                name,
                kind == null ? null : kind.has("FULLTEXT") ? "FULLTEXT" : kind.has("SPATIAL") ? "SPATIAL" : null);
    }

    public @Nullable Check check(String name) {
        return checks.get(name);
    }

    void setCheck(String name, @Nullable Check check) {
        Check before = checks.get(name);
        for (String word : before == null ? Set.<String>of() : before.words()) {
            log.put(checksWith(word), name, null);
        }
        for (String word : check == null ? Set.<String>of() : check.words()) {
            log.put(checksWith(word), name, check);
        }
        log.put(checks, name, check);
    }

    private Map<String, Check> checksWith(String word) {
        return checksByWord.computeIfAbsent(word, absent -> new HashMap<>());
    }

    /** Whether a check, or the expression or condition of an index, names the column. */
    public boolean isInExpression(String column) {
        return !checksWith(column).isEmpty();
    }

    /** Among those that name the column or, for "", among all. */
    public boolean hasValidCheck(String column, Predicate<Check> wanted) {
        return (column.isEmpty() ? checks : checksWith(column))
                .values().stream().anyMatch(check -> check.isValid() && wanted.test(check));
    }

    /** The value, or "". */
    public String note(String key) {
        return notes.getOrDefault(key, "");
    }

    boolean is(String key) {
        return notes.containsKey(key);
    }

    /** An empty value leaves the note as it is. */
    void setNote(String key, String value) {
        if (!value.isEmpty()) {
            log.put(notes, key, value);
        }
    }
}
