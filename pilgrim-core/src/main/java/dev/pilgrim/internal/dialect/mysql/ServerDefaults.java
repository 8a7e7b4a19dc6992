package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.jdbc.ZoneDifference;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Handles the settings that JDBC drivers change at login, but the command-line client does not. */
final class ServerDefaults {
    private static final String STRICT = "STRICT_TRANS_TABLES";
    private static final String IGNORE_SPACE = "IGNORE_SPACE";
    private static final int SYNTAX_ERROR = 1064;
    private static final Pattern FUNCTION_NAME = Pattern.compile(
            "(?i)\\b(ADDDATE|BIT_AND|BIT_OR|BIT_XOR|CAST|COUNT|CUME_DIST|CURDATE|CURTIME|DATE_ADD|DATE_SUB|DECODE|DENSE_RANK|EXTRACT|FIRST_VALUE|GROUP_CONCAT|LAG|LEAD|MAX|MEDIAN"
                    + "|MID|MIN|NOW|NTH_VALUE|NTILE|PERCENT_RANK|POSITION|RANK|SESSION_USER|STD|STDDEV|SUBDATE|SUBSTR|SUBSTRING|SUM|SYSDATE|SYSTEM_USER|TRIM|VARIANCE)\\s+\\(");

    private final Sql sql;
    private final String modeAsFound;
    private final boolean lifted;
    private final boolean mayCutValues;
    private final boolean ignoresSpace;
    private final @Nullable ZoneDifference zone;

    /**
     * Gives the connection the server's {@code sql_mode}, unless the user has chosen a mode or the scripts expect the
     * driver's mode.
     */
    ServerDefaults(Sql sql, SessionOptions options) throws SQLException {
        this.sql = sql;
        List<String> found = sql.row(
                "SELECT @@session.sql_mode, @@global.sql_mode, @@session.time_zone, IF(@@global.time_zone = 'SYSTEM', @@system_time_zone, @@global.time_zone),"
                        + " CONVERT_TZ(NOW(), @@session.time_zone, @@global.time_zone) = NOW()",
                5);
        modeAsFound = found.get(0);
        Set<String> mode = flags(modeAsFound);
        Set<String> added = new HashSet<>(mode);
        added.removeAll(flags(found.get(1)));
        ignoresSpace = added.remove(IGNORE_SPACE);
        boolean isServers = !flags(found.get(1)).contains(STRICT)
                && Set.of(STRICT).containsAll(added)
                && mode.containsAll(flags(found.get(1)))
                && !options.userNames("sql_mode");
        // Connector/J also adds STRICT_TRANS_TABLES to a mode that the user sets in the URL.
        boolean isAddedToUsers = mode.contains(STRICT)
                && options.arguments().contains("sql_mode")
                && Stream.of("strict_trans", "traditional", "default", "@", "%40")
                        .noneMatch(options::userNames);
        lifted = ((isServers && !added.isEmpty()) || isAddedToUsers) && !options.keepsDriverSettings();
        mayCutValues = isServers && (lifted || added.isEmpty()) && !new SqlMode(found.get(1)).isStrict();
        zone = found.get(4).equals("0") ? new ZoneDifference(found.get(2), found.get(3)) : null;
        if (lifted) {
            mode.remove(STRICT);
            sql.update("SET SESSION sql_mode = ?", String.join(",", mode));
        }
    }

    /** Returns whether the mode is non-strict only because of the server's configuration, not by the user's choice. */
    boolean mayCutValues() {
        return mayCutValues;
    }

    static Set<String> flags(String mode) {
        return new LinkedHashSet<>(mode.isEmpty() ? List.of() : Arrays.asList(mode.split(",", -1)));
    }

    void before(SqlStatement statement) {
        if (zone != null) {
            zone.before(statement);
        }
    }

    void scriptEnded() {
        if (zone != null) {
            zone.scriptEnded();
        }
    }

    /**
     * Adds a hint to a syntax error that the driver's IGNORE_SPACE may have caused. The flag stays on, since existing
     * scripts may rely on it.
     */
    SQLException explained(SQLException failure, SqlStatement statement) {
        Matcher name =
                ignoresSpace && failure.getErrorCode() == SYNTAX_ERROR ? FUNCTION_NAME.matcher(statement.sql()) : null;
        return name == null || !name.find()
                ? failure
                : new SQLException(
                        failure.getMessage() + ". The driver adds IGNORE_SPACE to sql_mode, which makes "
                                + name.group(1) + " a reserved word: as a name, write it in backticks",
                        failure.getSQLState(),
                        failure.getErrorCode(),
                        failure);
    }

    void restore() throws SQLException {
        if (lifted) {
            sql.update("SET SESSION sql_mode = ?", modeAsFound);
        }
    }
}
