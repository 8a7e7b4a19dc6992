package dev.pilgrim.internal.migration.builder;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records the builder calls of a schema migration as text. The history stores a hash of that text, so the name and
 * format of a call must never change.
 */
final class CallRecorder {
    private final StringBuilder text = new StringBuilder();

    void add(String call, @Nullable Object... arguments) {
        text.append(call);
        for (Object argument : arguments) {
            String value = argument instanceof BigDecimal number ? number.toPlainString() : String.valueOf(argument);
            char type = argument == null ? '0' : argument instanceof String ? 's' : 'v';
            text.append(' ').append(type).append(value.length()).append(':').append(value);
        }
        text.append('\n');
    }

    /** Records a call whose arguments are names, and returns the names as a list. */
    List<String> names(String call, String first, String[] more) {
        List<String> names =
                Stream.concat(Stream.of(first), Arrays.stream(more)).toList();
        add(call, names.toArray());
        return names;
    }

    String text() {
        return text.toString();
    }
}
