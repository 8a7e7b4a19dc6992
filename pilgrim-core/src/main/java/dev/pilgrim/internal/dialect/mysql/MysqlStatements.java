package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Nature;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.List;
import java.util.Locale;

/** Tells what a MySQL or MariaDB statement does. */
final class MysqlStatements {
    private static final Nature DATA = Nature.of(Kind.DATA);
    private static final Nature SCHEMA = Nature.of(Kind.SCHEMA);
    private static final Nature SETTING = Nature.of(Kind.SETTING);
    private static final Nature OPAQUE = Nature.of(Kind.SCHEMA, Trait.OPAQUE);

    private MysqlStatements() {}

    static Nature classify(Tokens tokens, boolean compound, int line) {
        return switch (tokens.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "REPLACE", "SELECT", "WITH", "DO" ->
                DATA.withIf(tokens.contains(":", "=") || tokens.contains("INTO", "@"), Trait.COMPUTED_VARIABLE);
            case "SHOW", "EXPLAIN", "DESCRIBE", "DESC", "SAVEPOINT", "RELEASE", "DEALLOCATE" -> DATA;
            case "LOAD" -> tokens.isAny(1, "DATA", "XML") ? DATA : SCHEMA;
            case "CREATE" ->
                tokens.is(tokens.skip(1, "OR", "REPLACE"), "TEMPORARY")
                        ? DATA.with(Trait.LOCAL_STATE)
                        : SCHEMA.withIf(
                                (tokens.is(1, "OR") && !tokens.contains("VIEW"))
                                        || (tokens.isAny(1, "USER", "ROLE") && tokens.contains(",")),
                                Trait.DROPS_FIRST);
            // MariaDB drops the objects that it finds and fails on the rest.
            case "DROP" ->
                tokens.isAny(1, "TEMPORARY", "PREPARE") ? DATA : SCHEMA.withIf(tokens.contains(","), Trait.OPAQUE);
            case "ALTER", "RENAME", "TRUNCATE", "GRANT", "REVOKE", "ANALYZE", "OPTIMIZE" -> SCHEMA;
            case "FLUSH" ->
                tokens.contains("READ", "LOCK") || tokens.contains("FOR", "EXPORT")
                        ? Nature.of(Kind.LOCK_TABLES)
                        : SCHEMA;
            case "BEGIN" -> compound ? OPAQUE : Nature.of(Kind.BEGIN);
            case "START" ->
                tokens.is(1, "TRANSACTION")
                        ? Nature.of(Kind.BEGIN).withIf(tokens.size() > 2, Trait.OPENS_TRANSACTION)
                        : SCHEMA;
            case "COMMIT" -> Nature.of(Kind.COMMIT).withIf(tokens.contains("AND", "CHAIN"), Trait.OPENS_TRANSACTION);
            case "ROLLBACK" ->
                tokens.contains("TO")
                        ? DATA
                        : Nature.of(Kind.ROLLBACK).withIf(tokens.contains("AND", "CHAIN"), Trait.OPENS_TRANSACTION);
            case "LOCK" -> tokens.is(1, "INSTANCE") ? SCHEMA : Nature.of(Kind.LOCK_TABLES);
            case "UNLOCK" -> tokens.is(1, "INSTANCE") ? SCHEMA : Nature.of(Kind.UNLOCK_TABLES);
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

    private static Nature setting(Tokens tokens) {
        if (tokens.isAny(1, "PASSWORD", "STATEMENT") || tokens.follow(1, "DEFAULT", "ROLE")) {
            return OPAQUE;
        }
        if (tokens.is(1, "TRANSACTION")) {
            return Nature.of(Kind.OUTER_SETTING);
        }
        if (tokens.isAny(1, "NAMES", "CHARSET", "CHARACTER")) {
            return namesUtf8(tokens, tokens.is(1, "CHARACTER") ? 3 : 2) ? SETTING : Nature.of(Kind.ENCODING);
        }
        List<Assignment> assignments = Assignment.in(tokens);
        Nature nature = SETTING;
        for (Assignment assignment : assignments) {
            int value = assignment.from();
            if (assignment.global()) {
                return OPAQUE;
            } else if (assignment.user()) {
                boolean computed = computes(tokens, assignment);
                nature = computed && nature.kind() == Kind.SETTING ? DATA.with(Trait.COMPUTED_VARIABLE) : nature;
            } else if (assignment.name().equals("AUTOCOMMIT")) {
                return SETTING.with(
                        tokens.isAny(value, "0", "OFF", "FALSE", "'OFF'") ? Trait.OPENS_TRANSACTION : Trait.COMMITS);
            } else if (assignment.name().equals("SQL_LOG_BIN")
                    || assignment.name().equals("BINLOG_FORMAT")) {
                nature = Nature.of(Kind.OUTER_SETTING);
            } else if (assignments.size() == 1
                    && List.of("CHARACTER_SET_CLIENT", "CHARACTER_SET_RESULTS").contains(assignment.name())
                    && !tokens.is(value, "@")
                    && !namesUtf8(tokens, value)) {
                return Nature.of(Kind.ENCODING);
            }
        }
        // Both a setting and a value that cannot be had again: a resumed run could restore neither by itself.
        boolean mixed = nature.kind() == Kind.DATA && assignments.stream().anyMatch(each -> !each.user());
        return nature.withIf(mixed, Trait.LOCAL_STATE);
    }

    /** A call, a query, or another user variable, which may itself have been computed. */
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
