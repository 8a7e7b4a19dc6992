package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.List;
import java.util.Locale;

/** Classifies MySQL and MariaDB statements. */
final class MysqlStatements {
    private static final StatementProfile DATA = StatementProfile.of(StatementKind.DATA);
    private static final StatementProfile SCHEMA = StatementProfile.of(StatementKind.SCHEMA);
    private static final StatementProfile SETTING = StatementProfile.of(StatementKind.SETTING);
    private static final StatementProfile OPAQUE = StatementProfile.of(StatementKind.SCHEMA, StatementTrait.OPAQUE);

    private MysqlStatements() {}

    static StatementProfile classify(Tokens tokens, boolean compound, int line) {
        return switch (tokens.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "REPLACE", "SELECT", "WITH", "DO" ->
                DATA.withIf(
                        tokens.contains(":", "=") || tokens.contains("INTO", "@"), StatementTrait.COMPUTED_VARIABLE);
            case "SHOW", "EXPLAIN", "DESCRIBE", "DESC", "SAVEPOINT", "RELEASE", "DEALLOCATE" -> DATA;
            case "LOAD" -> tokens.isAny(1, "DATA", "XML") ? DATA : SCHEMA;
            case "CREATE" ->
                tokens.is(tokens.skip(1, "OR", "REPLACE"), "TEMPORARY")
                        ? DATA.with(StatementTrait.LOCAL_STATE)
                        : SCHEMA.withIf(
                                (tokens.is(1, "OR") && !tokens.contains("VIEW"))
                                        || (tokens.isAny(1, "USER", "ROLE") && tokens.contains(",")),
                                StatementTrait.DROPS_FIRST);
            // A DROP of several objects can apply in part: MariaDB drops those it finds and fails on the rest.
            case "DROP" ->
                tokens.isAny(1, "TEMPORARY", "PREPARE")
                        ? DATA
                        : SCHEMA.withIf(tokens.contains(","), StatementTrait.OPAQUE);
            case "ALTER", "RENAME", "TRUNCATE", "GRANT", "REVOKE", "ANALYZE", "OPTIMIZE" -> SCHEMA;
            case "FLUSH" ->
                tokens.contains("READ", "LOCK") || tokens.contains("FOR", "EXPORT")
                        ? StatementProfile.of(StatementKind.LOCK_TABLES)
                        : SCHEMA;
            case "BEGIN" -> compound ? OPAQUE : StatementProfile.of(StatementKind.BEGIN);
            case "START" ->
                tokens.is(1, "TRANSACTION")
                        ? StatementProfile.of(StatementKind.BEGIN)
                                .withIf(tokens.size() > 2, StatementTrait.OPENS_TRANSACTION)
                        : SCHEMA;
            case "COMMIT" ->
                StatementProfile.of(StatementKind.COMMIT)
                        .withIf(tokens.contains("AND", "CHAIN"), StatementTrait.OPENS_TRANSACTION);
            case "ROLLBACK" ->
                tokens.contains("TO")
                        ? DATA
                        : StatementProfile.of(StatementKind.ROLLBACK)
                                .withIf(tokens.contains("AND", "CHAIN"), StatementTrait.OPENS_TRANSACTION);
            case "LOCK" -> tokens.is(1, "INSTANCE") ? SCHEMA : StatementProfile.of(StatementKind.LOCK_TABLES);
            case "UNLOCK" -> tokens.is(1, "INSTANCE") ? SCHEMA : StatementProfile.of(StatementKind.UNLOCK_TABLES);
            case "USE" -> SETTING;
            case "PREPARE" -> tokens.contains("@") ? DATA : SETTING;
            case "SET" -> setting(tokens);
            case "XA" ->
                throw new TextException(
                        line,
                        "an XA transaction cannot be recorded together with the history.",
                        "Use BEGIN and COMMIT.");
            case "CALL", "EXECUTE", "HANDLER", "DECLARE" -> OPAQUE;
            default -> compound || tokens.is(1, ":") ? OPAQUE : tokens.is(0, "(") ? DATA : SCHEMA;
        };
    }

    private static StatementProfile setting(Tokens tokens) {
        if (tokens.isAny(1, "PASSWORD", "STATEMENT") || tokens.follow(1, "DEFAULT", "ROLE")) {
            return OPAQUE;
        }
        if (tokens.is(1, "TRANSACTION")) {
            return StatementProfile.of(StatementKind.OUTER_SETTING);
        }
        if (tokens.isAny(1, "NAMES", "CHARSET", "CHARACTER")) {
            return namesUtf8(tokens, tokens.is(1, "CHARACTER") ? 3 : 2)
                    ? SETTING
                    : StatementProfile.of(StatementKind.ENCODING);
        }
        List<Assignment> assignments = Assignment.in(tokens);
        StatementProfile profile = SETTING;
        for (Assignment assignment : assignments) {
            int value = assignment.from();
            if (assignment.global()) {
                return OPAQUE;
            } else if (assignment.user()) {
                boolean computed = computes(tokens, assignment);
                profile = computed && profile.kind() == StatementKind.SETTING
                        ? DATA.with(StatementTrait.COMPUTED_VARIABLE)
                        : profile;
            } else if (assignment.name().equals("AUTOCOMMIT")) {
                return SETTING.with(
                        tokens.isAny(value, "0", "OFF", "FALSE", "'OFF'")
                                ? StatementTrait.OPENS_TRANSACTION
                                : StatementTrait.COMMITS);
            } else if (assignment.name().equals("SQL_LOG_BIN")
                    || assignment.name().equals("BINLOG_FORMAT")) {
                profile = StatementProfile.of(StatementKind.OUTER_SETTING);
            } else if (assignments.size() == 1
                    && List.of("CHARACTER_SET_CLIENT", "CHARACTER_SET_RESULTS").contains(assignment.name())
                    && !tokens.is(value, "@")
                    && !namesUtf8(tokens, value)) {
                return StatementProfile.of(StatementKind.ENCODING);
            }
        }
        // A SET with both a setting and a computed value counts as local state. A resumed run could not restore the
        // setting without computing the value again.
        boolean mixed =
                profile.kind() == StatementKind.DATA && assignments.stream().anyMatch(each -> !each.user());
        return profile.withIf(mixed, StatementTrait.LOCAL_STATE);
    }

    /**
     * Returns whether the value is computed: by a call, by a query, or from another user variable, which may itself be
     * computed.
     */
    private static boolean computes(Tokens tokens, Assignment assignment) {
        for (int i = assignment.from(); i < assignment.to(); i++) {
            if (tokens.is(i, "(")
                    || tokens.keyword(i).startsWith("CURRENT_")
                    || tokens.is(i, "NEXT")
                    || (tokens.is(i, "@") && !tokens.is(i - 1, "@") && !tokens.is(i + 1, "@"))) {
                return true;
            }
        }
        return false;
    }

    private static boolean namesUtf8(Tokens tokens, int index) {
        return tokens.unquoted(index).toLowerCase(Locale.ROOT).startsWith("utf8");
    }
}
