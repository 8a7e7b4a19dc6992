package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A condition on the objects that exist when a script is due, as in {@code only-if:table(book),!column(book.isbn)}. A comma means
 * "and", and a bar means "or".
 *
 * @param skips whether the script is recorded without running if the condition is false; otherwise it fails
 * @param alternatives the condition holds if all checks of one alternative do
 */
public record Precondition(boolean skips, List<List<Check>> alternatives) {
    private static final Pattern CHECK = Pattern.compile("(!?)([a-z-]+)\\((?:([\\w$]+)\\.)?([\\w$]+)\\)");

    /** A kind of object that a condition can ask for. */
    public enum Kind {
        TABLE,
        VIEW,
        COLUMN,
        INDEX,
        SEQUENCE,
        CONSTRAINT,
        /** Its name is that of its table. */
        PRIMARY_KEY;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** Asks whether an object exists, or is absent. {@code table} is "" for an object of any table or of none. */
    public record Check(boolean exists, Kind kind, String table, String name) {
        public Check negated() {
            return new Check(!exists, kind, table, name);
        }

        /** Whether the names can be written in an option. */
        public boolean isWritable() {
            return CHECK.matcher(toString()).matches() && !name.contains(".");
        }

        @Override
        public String toString() {
            return (exists ? "" : "!") + kind + "(" + (table.isEmpty() ? "" : table + ".") + name + ")";
        }
    }

    /** Parses the option {@code only-if} or {@code fail-unless}, and removes it from {@code given}. Returns null if there is neither. */
    static @Nullable Precondition of(Map<String, String> given, int line) {
        boolean skips = given.containsKey("only-if");
        if (skips && given.containsKey("fail-unless")) {
            throw new TextException(line, "only-if and fail-unless exclude each other.", "Keep one of them.");
        }
        String text = given.remove(skips ? "only-if" : "fail-unless");
        return text == null
                ? null
                : new Precondition(
                        skips,
                        Stream.of(text.split("\\|", -1))
                                .map(alternative -> Stream.of(alternative.split(",", -1))
                                        .map(check -> check(check, line))
                                        .toList())
                                .toList());
    }

    private static Check check(String text, int line) {
        Matcher parts = CHECK.matcher(text);
        for (Kind kind : parts.matches() ? Kind.values() : new Kind[0]) {
            String table = Objects.requireNonNullElse(parts.group(3), "");
            boolean fits = kind == Kind.INDEX || kind == Kind.CONSTRAINT || table.isEmpty() != (kind == Kind.COLUMN);
            if (kind.toString().equals(parts.group(2)) && fits) {
                return new Check(parts.group(1).isEmpty(), kind, table, parts.group(4));
            }
        }
        throw new TextException(
                line,
                "`" + Excerpt.line(text, 100) + "` is no condition.",
                "Write it without blanks, quotes or a schema, as in only-if:table(book),!column(book.isbn).");
    }

    public boolean holds(Predicate<Check> objectExists) {
        return alternatives.stream()
                .anyMatch(checks -> checks.stream().allMatch(check -> objectExists.test(check) == check.exists()));
    }

    /** Returns the option as it stands in a marker. */
    @Override
    public String toString() {
        return (skips ? "only-if:" : "fail-unless:")
                + alternatives.stream()
                        .map(checks -> checks.stream().map(Check::toString).collect(Collectors.joining(",")))
                        .collect(Collectors.joining("|"));
    }
}
