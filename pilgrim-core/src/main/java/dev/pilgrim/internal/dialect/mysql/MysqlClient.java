package dev.pilgrim.internal.dialect.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Scripts for the mysql and mariadb clients, which stop at an error when they read from a file. */
final class MysqlClient extends ClientScriptSyntax {
    private final String use;
    private final long roomForText;
    private final @Nullable TruncationGuard guard;

    MysqlClient(Session session, long roomForText, boolean serverIsStrict) {
        this.roomForText = roomForText;
        use = "USE " + session.names().quote(session.location().schema()) + ";\n";
        guard = serverIsStrict ? null : new TruncationGuard(session);
    }

    /** Reconnects before each script. Only a new connection undoes everything that a script has set. */
    @Override
    public String beforeScript() {
        if (guard != null) {
            guard.scriptEnded();
        }
        return "connect;\nSET NAMES utf8mb4;\n" + use;
    }

    @Override
    public String preamble() {
        return "SET NAMES utf8mb4;\n";
    }

    @Override
    public String beforeHistory() {
        return "SET NAMES utf8mb4;\n";
    }

    @Override
    public String command(String sql) {
        if (sql.indexOf(';') < 0) {
            return super.command(sql);
        }
        StringBuilder delimiter = new StringBuilder("$$");
        while (sql.contains(delimiter)) {
            delimiter.append('$');
        }
        return "DELIMITER " + delimiter + "\n" + sql + "\n" + delimiter + "\nDELIMITER ;\n";
    }

    /**
     * Switches to strict mode around a statement that may truncate values. The client runs with the server's {@code
     * sql_mode}, which may not be strict.
     */
    @Override
    public String statement(SqlStatement statement) {
        Truncation risk = guard == null ? Truncation.NONE : guard.riskOf(statement);
        return risk == Truncation.NONE
                ? super.statement(statement)
                : "SET @pilgrim_mode = @@sql_mode, sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), '"
                        + risk.strictFlag() + "');\n" + super.statement(statement) + "SET sql_mode = @pilgrim_mode;\n";
    }

    @Override
    public String literal(String text) {
        return text.matches("[\\w ./:-]*") ? super.literal(text) : hexadecimal(text);
    }

    @Override
    public boolean takes(String text) {
        return 2L * text.getBytes(UTF_8).length <= roomForText;
    }

    /** Returns the text as a hexadecimal literal, which means the same under every {@code sql_mode}. */
    static String hexadecimal(String text) {
        return "_utf8mb4 X'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "'";
    }
}
