package dev.pilgrim.internal.dialect.postgres;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Parses the value of {@code search_path}. */
final class SearchPathParser {
    private static final Pattern NAME = Pattern.compile("\"((?:[^\"]|\"\")*)\"|([^\\s,\"]+)");

    private SearchPathParser() {}

    /** Returns the schema names as the server stores them, whether or not the schemas exist. */
    static List<String> parse(String path) {
        return NAME.matcher(path)
                .results()
                .map(name -> name.group(1) != null
                        ? name.group(1).replace("\"\"", "\"")
                        : name.group(2).toLowerCase(Locale.ROOT))
                .filter(name -> !name.isEmpty())
                .toList();
    }
}
