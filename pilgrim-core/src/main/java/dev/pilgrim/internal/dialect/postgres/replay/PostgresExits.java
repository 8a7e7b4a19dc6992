package dev.pilgrim.internal.dialect.postgres.replay;

import dev.pilgrim.internal.effects.Mention;
import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.fence.Exits;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What reaches beyond a database on PostgreSQL, and no rollback takes back. */
public final class PostgresExits extends Exits {
    private static final Set<String> LINKS = Set.of("dblink", "dblink_exec", "dblink_open", "dblink_send_query");
    private static final Set<String> SERVER_FUNCTIONS = Set.of(
            "pg_terminate_backend",
            "pg_cancel_backend",
            "pg_create_logical_replication_slot",
            "pg_create_physical_replication_slot",
            "pg_drop_replication_slot",
            "pg_replication_slot_advance",
            "pg_promote",
            "lo_export",
            "pg_file_write",
            "pg_file_unlink",
            "pg_file_rename");

    private boolean namesTarget;

    public PostgresExits(Neighbours neighbours) {
        super(neighbours, true);
    }

    /** Whether a connection that a script opens may lead to the target, or to its server. */
    boolean mayLinkToTarget() {
        return neighbours.sharesServer() || namesTarget;
    }

    @Override
    public boolean isOutside(Mention mention) {
        return false;
    }

    @Override
    public @Nullable String reach(Tokens tokens) {
        for (int i = 0; i < tokens.size(); i++) {
            namesTarget |= tokens.is(i, Token.STRING)
                    && (tokens.is(i - 1, "DBNAME")
                            || tokens.text(i).contains("dbname")
                            || tokens.text(i).contains("postgres"))
                    && tokens.text(i).toLowerCase(Locale.ROOT).contains(neighbours.target());
            String function =
                    tokens.is(i + 1, "(") && !tokens.isAny(tokens.is(i - 1, ".") ? i - 3 : i - 1, "FUNCTION", "EXISTS")
                            ? Name.plain(tokens, i)
                            : "";
            if (LINKS.contains(function) && mayLinkToTarget()) {
                return "runs commands in another database with " + function;
            } else if (SERVER_FUNCTIONS.contains(function) && neighbours.sharesServer()) {
                return "changes the server with " + function;
            }
        }
        return super.reach(tokens);
    }

    @Override
    protected @Nullable String reachAt(Tokens tokens, int at) {
        if (tokens.isAny(at, "CREATE", "DROP") && tokens.is(at + 1, "DATABASE")) {
            return super.reachAt(tokens, at);
        } else if (tokens.follow(at, "CREATE", "SUBSCRIPTION")) {
            return mayLinkToTarget() && !tokens.contains("CONNECT", "=", "FALSE")
                    ? "subscribes to another database"
                    : null;
        } else if (tokens.follow(at, "ALTER", "DATABASE") && tokens.is(tokens.skip(at + 3, "SET"), "TABLESPACE")) {
            return super.reachAt(tokens, at);
        } else if (!neighbours.sharesServer()) {
            return null;
        } else if (tokens.follow(at, "ALTER", "SYSTEM")
                || (tokens.isAny(at, "CREATE", "DROP") && tokens.is(at + 1, "TABLESPACE") && at == 0)
                || (at == 0 && tokens.isAny(0, "GRANT", "REVOKE") && tokens.contains("ON", "PARAMETER"))) {
            return "changes the server as a whole";
        }
        for (int i = at; tokens.is(at, "COPY") && i < tokens.size() && !tokens.is(i, ";"); i++) {
            if (tokens.isAny(i, "TO", "FROM") && tokens.is(i + 1, "PROGRAM") && !tokens.is(i + 2, ")")) {
                return "runs a program on the server";
            } else if (tokens.is(i, "TO") && (tokens.is(i + 1, Token.STRING) || tokens.is(i + 1, "%"))) {
                return "writes a file on the server";
            }
        }
        return null;
    }
}
