package dev.pilgrim.liquibase.internal;

import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import liquibase.ContextExpression;
import liquibase.Labels;
import liquibase.changelog.ChangeLogParameters;
import liquibase.changelog.DatabaseChangeLog;
import liquibase.database.Database;
import liquibase.database.core.MySQLDatabase;
import org.jspecify.annotations.Nullable;

/** Holds a changelog's parameters, and records where their values come from. */
final class RecordingParameters extends ChangeLogParameters {
    final Set<String> contexts = new TreeSet<>();
    final Set<String> variables = new TreeSet<>();
    final Set<String> used = new TreeSet<>();

    private final Map<String, String> given;
    // The scratch database's name on MySQL and MariaDB, where a schema is a database. Empty on other databases.
    private final String ownName;

    RecordingParameters(Database database, Map<String, String> given) {
        super(database);
        this.given = given;
        this.ownName = database instanceof MySQLDatabase ? Objects.toString(database.getDefaultCatalogName(), "") : "";
    }

    @Override
    public @Nullable Object getValue(String key, @Nullable DatabaseChangeLog changeLog) {
        for (Map.Entry<String, String> parameter : given.entrySet()) {
            if (parameter.getKey().equalsIgnoreCase(key)) {
                used.add(parameter.getKey());
                return parameter.getValue();
            }
        }
        // Records a variable or system property, and leaves it unresolved. Liquibase would prefer it even to the
        // changelog's own properties.
        if (Stream.concat(System.getenv().keySet().stream(), System.getProperties().stringPropertyNames().stream())
                .anyMatch(key::equalsIgnoreCase)) {
            variables.add(key);
            return null;
        }
        Object value = super.getValue(key, changeLog);
        if (key.startsWith("database.")
                && !ownName.isEmpty()
                && String.valueOf(value).matches(Pattern.quote(ownName) + "\\.?")) {
            variables.add(key);
        }
        return value;
    }

    @Override
    public boolean hasValue(String key, @Nullable DatabaseChangeLog changeLog) {
        return getValue(key, changeLog) != null;
    }

    @Override
    public void set(
            String key,
            Object value,
            @Nullable ContextExpression filter,
            @Nullable Labels labels,
            @Nullable String databases,
            boolean isGlobal,
            DatabaseChangeLog changeLog) {
        contexts.addAll(Changelog.namesIn(Stream.ofNullable(filter)));
        super.set(key, value, filter, labels, databases, isGlobal, changeLog);
    }
}
