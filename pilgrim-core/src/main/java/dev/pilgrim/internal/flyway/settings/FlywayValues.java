package dev.pilgrim.internal.flyway.settings;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

/** Refuses the values of Flyway's settings that cannot be obeyed. */
final class FlywayValues {
    private FlywayValues() {}

    static void check(FlywaySettings settings) {
        require(FlywaySettings.isVersion(settings.baselineVersion()), "baseline-version", "a version, such as 1.2");
        require(
                settings.target().matches("latest|current")
                        || FlywaySettings.isVersion(settings.target().replaceFirst("\\?$", "")),
                "target",
                "a version, latest or current");
        require(
                settings.ignorePatterns().stream()
                        .allMatch(pattern ->
                                pattern.matches("(\\*|versioned|repeatable):(\\*|missing|pending|ignored|future)")),
                "ignore-migration-patterns",
                "a list of patterns such as *:missing");
        require(
                !settings.placeholderPrefix().isEmpty()
                        && !settings.placeholderSuffix().isEmpty(),
                "placeholder-prefix or -suffix",
                "one character or more");
        require(
                !settings.values().getOrDefault("sqlmigrationseparator", "_").isEmpty(),
                "sql-migration-separator",
                "one character or more");
        require(
                settings.text("connectretries", "0").matches("\\d{1,9}")
                        && settings.text("connectretriesinterval", "0").matches("\\d{1,6}"),
                "connect-retries or its interval",
                "a whole number");
    }

    static void require(boolean holds, String name, String wanted) {
        if (!holds) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Pilgrim cannot obey this value of Flyway's " + name + ".", "Give " + wanted + ".");
        }
    }
}
