package dev.pilgrim.internal.run.connection;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.io.IOException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The kind of a connection failure, which decides whether to try again. The same rules apply to all drivers, since a
 * pool or a wrapper may hide the driver.
 */
enum ConnectFailure {
    /** No password was checked: the server or its database is not there yet. */
    NOT_READY,
    /** The server refused the login. Each further try brings the account nearer to being locked. */
    LOGIN_REFUSED,
    /** The error is not recognized, and may be either of the other kinds. */
    UNKNOWN;

    // SQL Server's error numbers. Its SQLSTATE does not tell the failures apart.
    private static final Set<Integer> SQL_SERVER_LOGIN = Set.of(18452, 18456, 18470, 18486, 18487, 18488);
    private static final Set<Integer> SQL_SERVER_NOT_READY = Set.of(4060, 18401, 40197, 40501, 40613);
    private static final Pattern LOGIN = Pattern.compile(
            "(?i)ORA-(01005|01017|01045|2800[01])|Code: (19[234]|516)\\b|authentication[ _]failed|unauthenticated|(login|logon) (failed|denied)"
                    + "|access denied for user '[^']*'@'[^']*'(?! to database)|account is (locked|blocked)|user is blocked|no such user|no password was provided");
    private static final Pattern STARTING = Pattern.compile(
            "ORA-(0103[34]|01089|01109|125(05|14|16|18|2[0168]|37|41)|17002)|UNAVAILABLE|NOT_FOUND|Code: 81\\b|Unknown database|Access denied for user .* to database");

    static ConnectFailure of(Throwable failure) {
        boolean isNotReady = false;
        for (Throwable link = failure; link != null; link = link.getCause()) {
            String state = link instanceof SQLException error ? String.valueOf(error.getSQLState()) : "";
            int code = link instanceof SQLException error ? error.getErrorCode() : 0;
            String message = String.valueOf(link.getMessage());
            if (SQL_SERVER_NOT_READY.contains(code) && state.matches("S.*|08.*")) {
                // Checked first, since SQL Server's message for these errors also mentions a failed login.
                return NOT_READY;
            } else if (state.startsWith("28")
                    || SQL_SERVER_LOGIN.contains(code)
                    || LOGIN.matcher(message).find()) {
                return LOGIN_REFUSED;
            }
            // SQLSTATE 57 and 53: the server is starting or full. 3D: no such database. 900xx and 901xx: H2's file is
            // in use or missing.
            isNotReady |= link instanceof IOException
                    || link instanceof SQLTransientConnectionException
                    || state.matches("(08|57|53|3D).*|900(13|20|67)|9014[69]")
                    || STARTING.matcher(message).find();
        }
        return isNotReady ? NOT_READY : UNKNOWN;
    }

    static PilgrimException explain(Exception failure, @Nullable Address address, List<String> passwords) {
        SecretMasker secrets = new SecretMasker(passwords, Map.of());
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = String.valueOf(failure.getMessage());
        String reason = message.contains(String.valueOf(root.getMessage())) ? message : message + " (" + root + ")";
        return NOTHING_CHANGED.failure(
                "Cannot connect to " + (address == null ? "the database" : address) + ": "
                        + Excerpt.line(secrets.mask(reason), 600),
                of(failure) == LOGIN_REFUSED
                        ? "Check the user name and the password."
                        : address == null && root instanceof IllegalStateException
                                ? "The DataSource itself gives no connection at this point. If it routes between databases, give it a default target, or name the one to migrate in `data-source`."
                                : Phrase.of(
                                        "Check the URL, and that the server is running and can be reached from here. ",
                                        Phrase.command("create"),
                                        " makes a database that is not there yet."),
                secrets.mask(failure));
    }
}
