package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.model.SchemaObject;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the finished statements of a script had left on their connection, and whether the rest needs it. */
public final class LostState {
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

    private final Map<String, String> routines;
    private final Splitter.Lexers lexers;

    private boolean hasInserted;
    private @Nullable String possible;
    private @Nullable String certain;

    public LostState(Session session) throws SQLException {
        lexers = session;
        routines = new HashMap<>();
        for (SchemaObject object :
                session.schemas().isComplete() ? session.schemas().code() : List.<SchemaObject>of()) {
            if (object.kind().equals("routine")) {
                routines.merge(object.bareName(), object.definition(), (one, overload) -> one + ";" + overload);
            }
        }
    }

    /** Why the rest may need it, or null. The user may know better. */
    @Nullable
    public String possibleNeed() {
        return possible;
    }

    /** Where the rest names it, or null. */
    @Nullable
    public String certainNeed() {
        return certain;
    }

    public void passFinished(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        if (statement.isReset()) {
            variables.clear();
            tables.clear();
            possible = null;
        } else if (statement.has(Trait.LOCAL_STATE)) {
            possible = "line " + statement.line() + " made something temporary, which went with its connection";
        }
        if (statement.kind() != Kind.SETTING && NestedSql.routineOf(tokens) == null) {

            passCode(NestedSql.in(statement, lexers), statement.line(), new HashSet<>());
        }
        if (statement.has(Trait.COMPUTED_VARIABLE) || statement.has(Trait.OPAQUE)) {
            variablesIn(tokens, variables);
        }
    }

    /** Finds the temporary tables that these texts make, and what the routines that they call leave behind. */
    private void passCode(List<Tokens> texts, int line, Set<String> called) {
        for (Tokens tokens : texts) {
            for (int i = 0; i < tokens.size(); i++) {
                Name table = tokens.isAny(i, "TEMP", "TEMPORARY")
                                && tokens.isAny(i - 1, "CREATE", "INTO", "GLOBAL", "LOCAL", "REPLACE")
                        ? Name.at(
                                tokens,
                                tokens.skip(tokens.skip(tokens.skip(i + 1, "TABLE"), "VIEW"), "IF", "NOT", "EXISTS"))
                        : null;
                if (table != null) {
                    tables.add(table.name());
                }
                String body =
                        tokens.is(i + 1, "(") || tokens.is(i - 1, "CALL") ? routines.get(Name.plain(tokens, i)) : null;
                if (body != null && called.add(Name.plain(tokens, i))) {
                    List<Tokens> inner = NestedSql.inBody(body, lexers);
                    inner.forEach(text -> variablesIn(text, variables));
                    if (inner.stream().anyMatch(text -> text.contains("SET_CONFIG"))) {
                        possible = "line " + line
                                + " called a routine that changes a setting, which went with its connection";
                    }
                    passCode(inner, line, called);
                }
            }
        }
    }

    private static void variablesIn(Tokens tokens, Set<String> names) {
        for (int i = 0; i < tokens.size(); i++) {
            if (isVariable(tokens, i)) {
                names.add(Name.plain(tokens, i + 1));
            }
        }
    }

    private static boolean isVariable(Tokens tokens, int at) {
        return tokens.is(at, "@") && !tokens.is(at - 1, "@") && !tokens.is(at + 1, "@");
    }

    /** A statement that sets a variable anew, or makes a table again, ends the need for the lost one. */
    public void passRemaining(SqlStatement statement) {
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
        if (certain == null
                && !hasInserted
                && statement.kind() == Kind.DATA
                && tokens.contains("LAST_INSERT_ID", "(", ")")) {
            certain = line + " may read a result of the statements before, which went with their connection";
        }
        hasInserted |= tokens.isAny(0, "INSERT", "REPLACE") || statement.has(Trait.OPAQUE);
    }
}
