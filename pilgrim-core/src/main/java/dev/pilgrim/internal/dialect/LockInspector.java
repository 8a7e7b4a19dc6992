package dev.pilgrim.internal.dialect;

import dev.pilgrim.api.Durations;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds out, through a second connection, whom a session's statement waits for. */
public interface LockInspector {
    /**
     * Describes the sessions that hold the lock, as far as this user may see them. Returns null if the session waits for no lock.
     *
     * @param statement the text that the session has sent, or "" if that is not known
     */
    @Nullable
    String blockers(Sql other, String statement) throws SQLException;

    /** Describes one session. Any part but the id may be "". */
    static String describe(String id, String application, String user, String host, String state, String seconds) {
        return "session " + id + " ("
                + Stream.of(
                                application.isEmpty() ? "" : "application " + application,
                                user.isEmpty() ? "" : "user " + user,
                                host.isEmpty() ? "" : "from " + host,
                                state,
                                seconds.isEmpty()
                                        ? "its age is hidden from this user"
                                        : "for "
                                                + Durations.format(
                                                        Duration.ofSeconds(Math.max(Long.parseLong(seconds), 1))))
                        .filter(part -> !part.isEmpty())
                        .map(part -> Excerpt.line(part, 80))
                        .collect(Collectors.joining(", "))
                + ")";
    }
}
