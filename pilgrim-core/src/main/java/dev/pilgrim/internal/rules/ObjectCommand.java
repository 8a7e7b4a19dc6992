package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A CREATE, ALTER or DROP of any object.
 *
 * @param kind in upper case. A materialized view is a VIEW, and a procedure is a FUNCTION.
 * @param options what stands between the verb and the kind
 * @param rest from the object's name on
 * @param isConditional whether it says IF EXISTS or IF NOT EXISTS
 */
public record ObjectCommand(String verb, String kind, TokenRange options, TokenRange rest, boolean isConditional) {
    private static final String[] KINDS = {
        "TABLE",
        "TABLES",
        "VIEW",
        "INDEX",
        "FUNCTION",
        "PROCEDURE",
        "PROC",
        "ROUTINE",
        "AGGREGATE",
        "SEQUENCE",
        "TYPE",
        "DOMAIN",
        "EXTENSION",
        "COLLATION",
        "SCHEMA",
        "DATABASE",
        "TRIGGER",
        "POLICY"
    };
    // These statements name a kind further on, as in ALTER PUBLICATION p DROP TABLE t.
    private static final String[] OTHER_KINDS = {
        "PUBLICATION",
        "RULE",
        "EVENT",
        "CAST",
        "OPERATOR",
        "DEFAULT",
        "ACCESS",
        "TRANSFORM",
        "SERVER",
        "USER",
        "ROLE",
        "STATISTICS",
        "PACKAGE",
        "TEXT",
        "LANGUAGE",
        "WRAPPER"
    };

    public static @Nullable ObjectCommand of(TokenRange all) {
        if (!all.startsWithAny("CREATE", "ALTER", "DROP")) {
            return null;
        }
        TokenRange options = all.drop(1).before(KINDS);
        TokenRange kind = all.drop(options.to() - all.from());
        if (kind.isEmpty() || (options.before(OTHER_KINDS).to() < options.to() && !options.has("DEFINER"))) {
            return null;
        }
        TokenRange name = kind.drop(1).skip("CONCURRENTLY");
        return new ObjectCommand(
                all.tokens().keyword(all.from()),
                kind.startsWithAny("PROCEDURE", "PROC", "ROUTINE", "AGGREGATE")
                        ? "FUNCTION"
                        : kind.starts("TABLES") ? "TABLE" : all.tokens().keyword(kind.from()),
                options,
                name.skip("IF", "EXISTS").skip("IF", "NOT", "EXISTS").skip("ONLY"),
                name.starts("IF"));
    }

    public boolean is(String wantedVerb, String... kinds) {
        return verb.equals(wantedVerb) && List.of(kinds).contains(kind);
    }

    /** For an index: from its table's name on. */
    public TokenRange table() {
        return Objects.requireNonNullElse(rest.after("ON"), rest).skip("ONLY");
    }
}
