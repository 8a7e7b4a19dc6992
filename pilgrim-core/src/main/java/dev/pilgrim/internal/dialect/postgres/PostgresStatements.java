package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.Locale;

/** Classifies PostgreSQL statements by what they do. */
final class PostgresStatements {
    private static final StatementProfile STANDALONE = StatementProfile.of(StatementKind.STANDALONE);
    private static final StatementProfile SETTING = StatementProfile.of(StatementKind.SETTING);
    private static final StatementProfile DATA = StatementProfile.of(StatementKind.DATA);
    private static final StatementProfile PIPELINED_DATA =
            StatementProfile.of(StatementKind.DATA, StatementTrait.PIPELINED);
    private static final StatementProfile PIPELINED_SCHEMA =
            StatementProfile.of(StatementKind.SCHEMA, StatementTrait.PIPELINED);

    private PostgresStatements() {}

    static StatementProfile classify(Tokens tokens, int line) {
        return natureOf(tokens, line)
                .withIf(isBoundToTransaction(tokens), StatementTrait.TRANSACTION_BOUND)
                .withIf(
                        tokens.follow(0, "ALTER", "TYPE") && tokens.contains("ADD", "VALUE"),
                        StatementTrait.ADDS_ENUM_VALUE);
    }

    /**
     * Whether the statement has its effect only within its transaction. SET LOCAL of a limit or a performance setting
     * does not count, since it changes no result.
     */
    private static boolean isBoundToTransaction(Tokens tokens) {
        return switch (tokens.keyword(0)) {
            case "SET" ->
                tokens.isAny(1, "CONSTRAINTS", "TRANSACTION")
                        || (tokens.is(1, "LOCAL")
                                && !tokens.keyword(2)
                                        .matches(
                                                ".*(_TIMEOUT|_MEM|PARALLEL.*|_MESSAGES|SYNCHRONOUS_COMMIT)|JIT|ENABLE_.*"));
            case "LOCK", "SAVEPOINT" -> true;
            case "DECLARE" -> !tokens.contains("WITH", "HOLD");
            case "CREATE" -> tokens.contains("ON", "COMMIT", "DROP") || tokens.contains("ON", "COMMIT", "DELETE");
            case "SELECT", "WITH" ->
                (tokens.contains("SET_CONFIG") && tokens.contains(",", "TRUE", ")"))
                        || tokens.contains("PG_ADVISORY_XACT_LOCK");
            case "DO" ->
                body(tokens)
                                .matches(
                                        "(?is).*\\bSET\\s+LOCAL\\s+(search_path|ROLE)\\b.*|.*set_config\\s*\\([^;]*,\\s*true\\s*\\).*")
                        && !commitsInside(tokens);
            default -> false;
        };
    }

    private static StatementProfile natureOf(Tokens tokens, int line) {
        return switch (tokens.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "MERGE" -> PIPELINED_DATA;
            case "CREATE", "ALTER", "DROP" -> definition(tokens);
            case "COMMENT", "GRANT", "REVOKE", "TRUNCATE" -> PIPELINED_SCHEMA;
            case "SELECT", "WITH" -> query(tokens);
            case "BEGIN", "START" ->
                StatementProfile.of(StatementKind.BEGIN).withIf(tokens.size() > 2, StatementTrait.OPENS_TRANSACTION);
            case "COMMIT", "END" -> transactionEnd(tokens, StatementKind.COMMIT);
            case "ROLLBACK", "ABORT" -> tokens.contains("TO") ? DATA : transactionEnd(tokens, StatementKind.ROLLBACK);
            case "SET" -> setting(tokens, line);
            case "RESET", "LOAD", "DEALLOCATE" -> SETTING;
            case "PREPARE" -> {
                if (tokens.is(1, "TRANSACTION") && tokens.is(2, Token.STRING)) {
                    throw new TextException(
                            line, "a prepared transaction would leave the script undecided.", "Use COMMIT.");
                }
                yield SETTING;
            }
            case "DECLARE" -> DATA.withIf(tokens.contains("WITH", "HOLD"), StatementTrait.LOCAL_STATE);
            case "DO" ->
                StatementProfile.of(
                                commitsInside(tokens) ? StatementKind.STANDALONE : StatementKind.SCHEMA,
                                StatementTrait.OPAQUE)
                        .withIf(
                                body(tokens)
                                        .matches(
                                                "(?is).*(set_config\\s*\\(|\\bSET\\s+(search_path|ROLE)\\b|CREATE\\s+TEMP).*"),
                                StatementTrait.LOCAL_STATE);
            case "CALL" -> StatementProfile.of(StatementKind.SCHEMA, StatementTrait.OPAQUE);
            case "VACUUM" -> STANDALONE;
            case "DISCARD" -> tokens.is(1, "ALL") ? STANDALONE : SETTING;
            case "CLUSTER" ->
                tokens.size() == tokens.skip(1, "VERBOSE") ? STANDALONE : StatementProfile.of(StatementKind.SCHEMA);
            case "REINDEX" -> {
                int object = tokens.is(1, "(") ? tokens.indexOf(")") + 1 : 1;
                yield tokens.contains("CONCURRENTLY") || tokens.isAny(object, "SCHEMA", "DATABASE", "SYSTEM")
                        ? STANDALONE.withIf(tokens.contains("CONCURRENTLY"), StatementTrait.OPAQUE)
                        : StatementProfile.of(StatementKind.SCHEMA);
            }
            default -> StatementProfile.of(StatementKind.SCHEMA);
        };
    }

    private static StatementProfile definition(Tokens tokens) {
        boolean alter = tokens.is(0, "ALTER");
        int index = tokens.skip(1, "UNIQUE");
        if (tokens.follow(index, "INDEX", "CONCURRENTLY")
                || (!alter && tokens.isAny(1, "DATABASE", "TABLESPACE", "SUBSCRIPTION"))
                || (alter && refusesTransaction(tokens))) {
            // The CONCURRENTLY forms commit in phases, so a failure can leave an invalid index or a pending detach.
            return STANDALONE.withIf(!tokens.is(0, "CREATE") && tokens.contains("CONCURRENTLY"), StatementTrait.OPAQUE);
        }
        int scope = tokens.skip(1, "OR", "REPLACE");
        if (tokens.isAny(tokens.isAny(scope, "GLOBAL", "LOCAL") ? scope + 1 : scope, "TEMP", "TEMPORARY")
                || tokens.is(scope + 1, "PG_TEMP")) {
            return StatementProfile.of(StatementKind.SCHEMA, StatementTrait.LOCAL_STATE);
        }
        // Some statements are not pipelined. After CREATE INDEX IF NOT EXISTS, an existing index must be checked. The
        // driver would split a rule or a SQL-standard routine body again.
        boolean alone = tokens.follow(index, "INDEX", "IF") || tokens.isAny(scope, "RULE", "FUNCTION", "PROCEDURE");
        return alone ? StatementProfile.of(StatementKind.SCHEMA) : PIPELINED_SCHEMA;
    }

    private static boolean refusesTransaction(Tokens alter) {
        return alter.is(1, "SYSTEM")
                || (alter.is(1, "DATABASE") && alter.contains("SET", "TABLESPACE"))
                || (alter.is(1, "SUBSCRIPTION") && alter.contains("PUBLICATION"))
                || (alter.is(alter.size() - 1, "CONCURRENTLY") && alter.contains("DETACH", "PARTITION"));
    }

    private static StatementProfile query(Tokens tokens) {
        int function = tokens.skip(1, "PG_CATALOG", ".");
        if (tokens.follow(function, "SET_CONFIG", "(") && !tokens.contains("FROM")) {
            return tokens.follow(tokens.size() - 2, "TRUE", ")") ? DATA : SETTING;
        }
        return DATA.withIf(
                tokens.contains("INTO", "TEMP")
                        || tokens.contains("INTO", "TEMPORARY")
                        || tokens.contains("SET_CONFIG"),
                StatementTrait.LOCAL_STATE);
    }

    private static StatementProfile transactionEnd(Tokens tokens, StatementKind kind) {
        return tokens.is(1, "PREPARED")
                ? STANDALONE
                : StatementProfile.of(kind).withIf(tokens.contains("AND", "CHAIN"), StatementTrait.OPENS_TRANSACTION);
    }

    private static StatementProfile setting(Tokens tokens, int line) {
        int name = tokens.isAny(1, "SESSION", "LOCAL") ? 2 : 1;
        if (tokens.isAny(name, "CLIENT_ENCODING", "NAMES")) {
            return StatementProfile.of(StatementKind.ENCODING);
        }
        if (tokens.is(name, "DATESTYLE")) {
            for (int i = name + 2; i < tokens.size(); i++) {
                String style = tokens.text(i).toUpperCase(Locale.ROOT);
                if (style.contains("SQL") || style.contains("POSTGRES") || style.contains("GERMAN")) {
                    throw new TextException(
                            line,
                            "the JDBC driver closes a connection whose DateStyle is not ISO.",
                            "Keep ISO and set only the order, as in SET DateStyle = 'ISO, DMY'.");
                }
            }
        }
        return tokens.isAny(1, "LOCAL", "CONSTRAINTS", "TRANSACTION") ? DATA : SETTING;
    }

    private static String body(Tokens block) {
        return block.text(block.is(1, "LANGUAGE") ? 3 : 1);
    }

    private static boolean commitsInside(Tokens block) {
        String body = body(block);
        int tag = body.indexOf('$', 1) + 1;
        String upper = body.toUpperCase(Locale.ROOT);
        if (!body.startsWith("$") || tag == 0 || !(upper.contains("COMMIT") || upper.contains("ROLLBACK"))) {
            return false;
        }
        try {
            for (SqlStatement inner : Splitter.split(body.substring(tag, body.length() - tag), 1, BodyLexer::new)) {
                if (inner.kind() == StatementKind.COMMIT) {
                    return true;
                }
            }
        } catch (TextException anotherLanguage) {
            // Assume no commit. If the body does commit, the server refuses it inside a transaction, and the script
            // then runs statement by statement.
        }
        return false;
    }

    /** Finds the statements of a PL/pgSQL body that end in COMMIT or ROLLBACK. It never looks into a nested body. */
    private static final class BodyLexer implements Lexer {
        private final Lexer sql = new PostgresLexer(true);

        @Override
        public Token scan(Cursor in, int count) {
            return sql.scan(in, count);
        }

        @Override
        public StatementProfile classify(Tokens tokens, int line) {
            return tokens.isAny(tokens.size() - 1, "COMMIT", "ROLLBACK")
                    ? StatementProfile.of(StatementKind.COMMIT)
                    : DATA;
        }
    }
}
