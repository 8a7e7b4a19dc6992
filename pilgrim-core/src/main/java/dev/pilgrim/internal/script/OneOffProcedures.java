package dev.pilgrim.internal.script;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the procedures that a section creates and drops again. That is how MySQL scripts write a loop or a condition. */
public final class OneOffProcedures {
    private final Supplier<SectionReader> section;
    // The number of each procedure's last DROP. The section is read for it only once it creates one.
    private @Nullable Map<String, Integer> drops;

    OneOffProcedures(Supplier<SectionReader> section) {
        this.section = section;
    }

    SqlStatement mark(SqlStatement statement) {
        String name = procedureOf("CREATE", statement.tokens());
        return name == null || drops().getOrDefault(name, 0) < statement.number()
                ? statement
                : statement.with(Trait.ONE_OFF);
    }

    private Map<String, Integer> drops() {
        if (drops == null) {
            drops = new HashMap<>();
            try (SectionReader reader = section.get()) {
                for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                    String name = procedureOf("DROP", statement.tokens());
                    if (name != null) {
                        drops.put(name, statement.number());
                    }
                }
            }
        }
        return drops;
    }

    /** The name of the procedure that the statement creates or drops, or null. */
    public static @Nullable String procedureOf(String verb, Tokens tokens) {
        int kind = tokens.is(0, verb) ? tokens.nextOf(0, tokens.size(), "PROCEDURE", "TRIGGER", "FUNCTION") : 0;
        if (!tokens.is(kind, "PROCEDURE")) {
            return null;
        }
        int name = tokens.skip(tokens.skip(kind + 1, "IF", "EXISTS"), "IF", "NOT", "EXISTS");
        return tokens.name(tokens.is(name + 1, ".") ? name + 2 : name).toLowerCase(Locale.ROOT);
    }
}
