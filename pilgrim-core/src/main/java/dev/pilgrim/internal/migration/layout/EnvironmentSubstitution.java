package dev.pilgrim.internal.migration.layout;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns goose's uses of environment variables into placeholders, so that no value is hashed or stored. */
final class EnvironmentSubstitution {
    private static final Pattern USE =
            Pattern.compile("\\$(?:([A-Za-z_]\\w*)|\\{([A-Za-z_]\\w*)(?:(:-|-|\\?)([^}]*))?})");

    private final Map<String, String> values = new HashMap<>();
    private @Nullable String problem;

    String rewrite(String line) {
        return USE.matcher(line).replaceAll(use -> Matcher.quoteReplacement("${" + define(use) + "}"));
    }

    private String define(MatchResult use) {
        String variable = use.group(1) != null ? use.group(1) : use.group(2);
        String operator = Objects.requireNonNullElse(use.group(3), "");
        String operand = Objects.requireNonNullElse(use.group(4), "");
        String value = System.getenv(variable);
        if (value == null && operator.equals("?")) {
            problem = "it needs the environment variable " + variable;
        }
        boolean falls = value == null || (value.isEmpty() && operator.equals(":-"));
        values.put(variable + operator + operand, value == null || falls ? operand : value);
        return variable + operator + operand;
    }

    Map<String, String> values() {
        return values;
    }

    @Nullable
    String problem() {
        return problem;
    }
}
