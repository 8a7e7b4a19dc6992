package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a script that starts in a named schema from destroying what is not its own. The rest of the search path stays, for
 * extensions and shared tables, so a bare name that the schema lacks would mean an object of {@code public}.
 */
final class OwnSchema {
    private static final String FURTHER =
            "ANY (ARRAY(SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = ANY (pg_catalog.current_schemas(false)) AND nspname <> ?))";
    private static final String[] KINDS = {
        "TABLE", "VIEW", "SEQUENCE", "INDEX", "TYPE", "DOMAIN", "FUNCTION", "PROCEDURE", "ROUTINE", "AGGREGATE"
    };

    private final Session session;
    private final boolean tenant;
    private @Nullable Set<String> furtherNames;
    private boolean scriptHasOwnPath;

    /** @param tenant whether the same script runs in other schemas too, and so cannot mean to change a table that all share */
    OwnSchema(Session session, boolean tenant) {
        this.session = session;
        this.tenant = tenant;
    }

    /** Qualifies the bare names of what is dropped or emptied, if an object further along the path has that name. */
    UnaryOperator<SqlStatement> newRewriter() {
        Set<String> temporary = new HashSet<>();
        boolean[] ownPath = {false};
        return statement -> {
            Tokens tokens = statement.tokens();
            ownPath[0] |= setsPath(statement);
            if (statement.has(Trait.LOCAL_STATE)) {
                IntStream.range(1, tokens.size())
                        .filter(i -> tokens.isAny(i - 1, "TABLE", "VIEW", "SEQUENCE", "EXISTS", "TEMP", "TEMPORARY"))
                        .forEach(i -> temporary.add(Name.plain(tokens, i)));
            }
            String sql = ownPath[0] || !tokens.isAny(0, "DROP", "TRUNCATE", "ALTER", "DELETE", "UPDATE", "WITH", "DO")
                    ? statement.sql()
                    : qualify(statement.sql(), temporary);
            return statement.withSql(sql);
        };
    }

    private static boolean setsPath(SqlStatement statement) {
        return statement.kind() != Kind.SCHEMA
                && !statement.has(Trait.PIPELINED)
                && !statement.tokens().is(0, "RESET")
                && (statement.mentions("search_path") || statement.tokens().follow(0, "SET", "SCHEMA"));
    }

    private String qualify(String sql, Set<String> temporary) {
        Tokens tokens = Tokens.of(sql, session);
        StringBuilder result = new StringBuilder(sql);
        // From the end, so that the offsets before stay right.
        for (int index : targets(tokens).descendingSet()) {
            Name name = Name.at(tokens, index);
            if (name != null
                    && name.qualifier().isEmpty()
                    && !temporary.contains(name.name())
                    && furtherNames().contains(name.name())) {
                result.insert(
                        tokens.offset(index),
                        session.names().quote(session.place().schema()) + ".");
            }
        }
        int body = tokens.is(1, "LANGUAGE") ? 3 : 1;
        String literal = tokens.text(body);
        if (tokens.is(0, "DO")
                && literal.startsWith("$")
                && !literal.toLowerCase(Locale.ROOT).matches("(?s).*(search_path|\\btemp(orary)?\\b).*")) {
            String inner = NestedSql.valueOf(literal);
            int start = tokens.offset(body) + (literal.length() - inner.length()) / 2;
            result.replace(start, start + inner.length(), qualify(inner, temporary));
        }
        return result.toString();
    }

    private NavigableSet<Integer> targets(Tokens tokens) {
        NavigableSet<Integer> targets = new TreeSet<>();
        for (int i = 0; i < tokens.size(); i++) {
            if (i > 0 && !tokens.isAny(i - 1, ";", "BEGIN", "THEN", "ELSE", "LOOP", "(", ")")) {
                continue;
            }
            int kind = tokens.isAny(i + 1, "MATERIALIZED", "FOREIGN") ? i + 2 : i + 1;
            int name = tokens.skip(tokens.skip(kind + 1, "CONCURRENTLY"), "IF", "EXISTS");
            if (tokens.is(i, "DROP") && tokens.isAny(kind, KINDS)) {
                addList(tokens, name, targets);
            } else if (tokens.is(i, "DROP") && tokens.isAny(kind, "TRIGGER", "POLICY", "RULE")) {
                targets.add(name + 2);
            } else if (tokens.is(i, "TRUNCATE")) {
                addList(tokens, tokens.skip(i + 1, "TABLE"), targets);
            } else if (tokens.is(i, "ALTER") && tokens.isAny(kind, KINDS) && (tenant || name > kind + 1)) {
                targets.add(tokens.skip(name, "ONLY"));
            } else if (tenant
                    && (tokens.is(i, "UPDATE") || tokens.follow(i, "DELETE", "FROM"))
                    && !tokens.contains("CURRENT_SCHEMA")) {
                // With current_schema, a tenant picks its own rows of a table that all share.
                targets.add(tokens.skip(tokens.skip(i + 1, "FROM"), "ONLY"));
            }
        }
        return targets;
    }

    private static void addList(Tokens tokens, int first, Set<Integer> targets) {
        targets.add(tokens.skip(first, "ONLY"));
        for (int i = first, depth = 0; i < tokens.size() && !tokens.is(i, ";"); i++) {
            depth += tokens.is(i, "(") ? 1 : tokens.is(i, ")") ? -1 : 0;
            if (depth == 0 && tokens.is(i, ",")) {
                targets.add(tokens.skip(i + 1, "ONLY"));
            }
        }
    }

    private Set<String> furtherNames() {
        String schema = session.place().schema();
        try {
            furtherNames = furtherNames != null
                    ? furtherNames
                    : Set.copyOf(session.sql()
                            .column(
                                    "SELECT lower(relname) FROM pg_catalog.pg_class WHERE relnamespace = " + FURTHER
                                            + " UNION SELECT lower(typname) FROM pg_catalog.pg_type WHERE typnamespace = "
                                            + FURTHER
                                            + " UNION SELECT lower(proname) FROM pg_catalog.pg_proc WHERE pronamespace = "
                                            + FURTHER,
                                    schema,
                                    schema,
                                    schema));
            return furtherNames;
        } catch (SQLException e) {
            throw new PilgrimException(
                    "Cannot list what the search path holds: " + e.getMessage(), "Check the connection.", e);
        }
    }

    /** What code does cannot be read from its text, so the tables further along the path are compared after it. */
    long watching(SqlStatement statement, StatementRunner.Sending sending) throws SQLException {
        scriptHasOwnPath |= setsPath(statement);
        if (scriptHasOwnPath
                || !(statement.has(Trait.OPAQUE) || statement.tokens().is(0, "SELECT"))) {
            return sending.send();
        }
        List<List<String>> before = furtherTables();
        long changed = sending.send();
        Set<List<String>> after = before.isEmpty() ? Set.of() : Set.copyOf(furtherTables());
        for (List<String> table : before) {
            if (!after.contains(table) && !statement.mentions(table.get(0)) && !statement.mentions("search_path")) {
                throw new SQLException("The statement drops or empties " + table.get(0) + "." + table.get(1)
                        + ", which is outside the schema " + session.place().schema()
                        + ". Write the name with the schema that is meant.");
            }
        }
        return changed;
    }

    private List<List<String>> furtherTables() throws SQLException {
        return session.sql()
                .rows(
                        "SELECT relnamespace::regnamespace, relname, relfilenode FROM pg_catalog.pg_class WHERE relkind IN ('r', 'p', 'v', 'S') AND relnamespace = "
                                + FURTHER,
                        session.place().schema());
    }

    void scriptEnded() {
        scriptHasOwnPath = false;
    }
}
