package dev.pilgrim.internal.dialect.common.jdbc;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * Warns when the connection's time zone differs from the database's. Drivers give a connection the JVM's time zone,
 * while the database's own client would use the database's. Existing scripts may rely on the JVM's zone, so Pilgrim
 * keeps it, and warns at the first statement whose result may depend on the zone.
 */
public final class ZoneDifference {
    private static final Pattern DEPENDS_ON_ZONE = Pattern.compile(
            "(?i)'\\d{4}-\\d\\d-\\d\\d(?:[ T][\\d:.]+)?'|::\\s*(?:date|timestamp)|\\b(?:AS|TYPE)\\s+(?:date|timestamp)|\\b(?:current_date|current_time|localtime)"
                    + "|\\b(?:now|curdate|curtime|sysdate|date|date_trunc|date_part|extract|to_char|to_timestamp|from_unixtime|unix_timestamp)\\s*\\(");

    private final String ofConnection;
    private final String ofDatabase;
    private boolean dealtWith;
    private boolean setByScript;

    public ZoneDifference(String ofConnection, String ofDatabase) {
        this.ofConnection = ofConnection;
        this.ofDatabase = ofDatabase;
    }

    public void before(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        setByScript |= tokens.is(0, "SET")
                && (tokens.contains("TIME", "ZONE") || tokens.contains("TIMEZONE") || tokens.contains("TIME_ZONE"));
        // Skip definitions, whose expressions are evaluated later, when they are used. Partition bounds and CREATE
        // TABLE ... SELECT are evaluated at once.
        boolean defines = tokens.is(0, "CREATE")
                && !tokens.contains("PARTITION")
                && !(tokens.is(1, "TABLE") && tokens.contains("SELECT"));
        if (!dealtWith
                && !setByScript
                && !defines
                && DEPENDS_ON_ZONE.matcher(statement.sql()).find()) {
            dealtWith = true;
            LoggerFactory.getLogger(ZoneDifference.class)
                    .warn(
                            "Scripts run in the connection's time zone {}, which the driver takes from the JVM. The database's own client would use {}."
                                    + " If a script depends on the time zone, set it in that script, or start Java with -Duser.timezone",
                            Excerpt.line(ofConnection, 60),
                            Excerpt.line(ofDatabase, 60));
        }
    }

    public void scriptEnded() {
        setByScript = false;
    }
}
