package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes maps, lists, strings, numbers and booleans as JSON. The output is pure ASCII, so no console encoding can
 * corrupt it.
 */
public final class Json {
    private final StringBuilder out = new StringBuilder();
    private final @Nullable Consumer<CharSequence> sink;

    private Json(@Nullable Consumer<CharSequence> sink) {
        this.sink = sink;
    }

    /** Writes the JSON to {@code sink} in chunks. Each chunk is valid only during the call that receives it. */
    public static void write(Object value, Consumer<CharSequence> sink) {
        Json json = new Json(sink);
        json.value(value, "\n");
        sink.accept(json.out);
    }

    private void drain() {
        if (sink != null && out.length() > 8192) {
            sink.accept(out);
            out.setLength(0);
        }
    }

    public static String write(Object value) {
        Json json = new Json(null);
        json.value(value, "\n");
        return json.out.toString();
    }

    private void value(Object value, String newline) {
        String inner = newline + "  ";
        String separator = inner;
        if (value instanceof Status status) {
            value(StatusDocument.of(status, script -> script), newline);
        } else if (value instanceof ScriptStatus script) {
            value(StatusDocument.of(script), newline);
        } else if (value instanceof Map<?, ?> map) {
            out.append('{');
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.append(separator);
                string(String.valueOf(entry.getKey()));
                out.append(": ");
                value(entry.getValue(), inner);
                separator = "," + inner;
            }
            out.append(map.isEmpty() ? "" : newline).append('}');
        } else if (value instanceof List<?> list) {
            out.append('[');
            for (Object item : list) {
                out.append(separator);
                value(item, inner);
                drain();
                separator = "," + inner;
            }
            out.append(list.isEmpty() ? "" : newline).append(']');
        } else if (value instanceof Number || value instanceof Boolean) {
            out.append(value);
        } else {
            string(value.toString());
        }
    }

    private void string(String text) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\\' || c == '\n') {
                out.append('\\').append(c == '\n' ? 'n' : c);
            } else if (c < ' ' || c > '~') {
                out.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
            } else {
                out.append(c);
            }
        }
        out.append('"');
    }
}
