package dev.pilgrim.internal.execution;

import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the finished statements of a script had left on their connection, and whether the rest needs it. */
final class LostState {
    private static final List<String> READS_EARLIER_RESULT = List.of(
            "LAST_INSERT_ID",
            "LAST_INSERT_ROWID",
            "LASTVAL",
            "CURRVAL",
            "@@IDENTITY",
            "ROW_COUNT(",
            "FOUND_ROWS(",
            "CHANGES(");

    private final Set<String> variables = new HashSet<>();
    private final Set<String> tables = new HashSet<>();
    private @Nullable String possible;
    private @Nullable String certain;

    /** Why the rest may need it, or null. The user may know better. */
    @Nullable
    String possibleNeed() {
        return possible;
    }

    /** Where the rest names it, or null. */
    @Nullable
    String certainNeed() {
        return certain;
    }

    void passFinished(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        if (statement.isReset()) {
            variables.clear();
            tables.clear();
            possible = null;
        } else if (statement.has(Trait.LOCAL_STATE)) {
            possible = "line " + statement.line() + " made something temporary, which went with its connection";
            Name table = tokens.is(0, "CREATE")
                    ? Name.at(tokens, tokens.skip(tokens.indexOf("TABLE") + 1, "IF", "NOT", "EXISTS"))
                    : null;
            if (table != null) {
                tables.add(table.name());
            }
        }
        if (statement.has(Trait.COMPUTED_VARIABLE) || statement.has(Trait.OPAQUE)) {
            for (int i = 0; i < tokens.size(); i++) {
                if (isVariable(tokens, i)) {
                    variables.add(Name.plain(tokens, i + 1));
                }
            }
        }
    }

    private static boolean isVariable(Tokens tokens, int at) {
        return tokens.is(at, "@") && !tokens.is(at - 1, "@") && !tokens.is(at + 1, "@");
    }

    /** A statement that sets a variable anew, or makes a table again, ends the need for the lost one. */
    void passRemaining(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        String line = "line " + statement.line();
        Set<String> renewed = new HashSet<>();
        for (int i = 0; i < tokens.size() && certain == null; i++) {
            String variable = isVariable(tokens, i) ? Name.plain(tokens, i + 1) : "";
            if (variables.contains(variable) && (tokens.is(i - 1, "INTO") || (i == 1 && tokens.is(0, "SET")))) {
                renewed.add(variable);
            } else if (variables.contains(variable)) {
                certain = line + " may need the variable @" + variable + ", which went with its connection";
            } else if (!tables.isEmpty() && !tokens.is(i, Token.STRING) && tables.contains(Name.plain(tokens, i))) {
                if (statement.has(Trait.LOCAL_STATE)) {
                    tables.remove(Name.plain(tokens, i));
                } else if (!tokens.follow(0, "DROP", "TEMPORARY")) {
                    certain =
                            line + " needs the temporary table " + tokens.text(i) + ", which went with its connection";
                }
            }
        }
        variables.removeAll(renewed);
        for (String name : variables) {
            if (possible == null && (statement.has(Trait.OPAQUE) || statement.mentions("@" + name))) {
                possible = line + " may need the variable @" + name + ", which went with its connection";
            }
        }
        for (String function : READS_EARLIER_RESULT) {
            if (possible == null
                    && (statement.kind() != Kind.SCHEMA || statement.has(Trait.OPAQUE))
                    && statement.mentions(function)) {
                possible = line + " may read a result of the statements before, which went with their connection";
            }
        }
    }
}
