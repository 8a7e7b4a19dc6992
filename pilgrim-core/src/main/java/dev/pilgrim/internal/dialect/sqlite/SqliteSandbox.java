package dev.pilgrim.internal.dialect.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.sandbox.ExternalEffectRules;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.io.File;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The replay sandbox for SQLite. It redirects ATTACH to a copy of the file, and VACUUM INTO to a scratch file. */
final class SqliteSandbox extends ReplaySandbox {
    private final Path folder;
    private final Map<String, Path> copies = new HashMap<>();
    private int files;

    SqliteSandbox(Session own, ProtectedDatabases protectedDatabases, Path folder) {
        super(own, protectedDatabases, new ExternalEffectRules(new ProtectedDatabases("", "", Set.of(), false), false));
        this.folder = folder;
    }

    @Override
    public SqlStatement admit(Session session, SqlStatement statement) throws SQLException {
        boolean attaches = statement.tokens().is(0, "ATTACH");
        if (!attaches
                && !(statement.tokens().is(0, "VACUUM") && statement.tokens().contains("INTO"))) {
            return statement;
        }
        String sql = statement.sql();
        Tokens tokens = Tokens.of(sql, session);
        int from = attaches ? tokens.skip(1, "DATABASE") : tokens.indexOf("INTO") + 1;
        int to = tokens.size();
        while (attaches && to > from && !tokens.is(to, "AS")) {
            to--;
        }
        if (to <= from || tokens.contains("?") || tokens.contains(":")) {
            throw refusal("names a file that is not known beforehand");
        }
        int end = attaches ? tokens.offset(to) : sql.length();
        String file = to == from + 1 && !tokens.is(from, Token.STRING)
                ? tokens.unquoted(from)
                : session.sql()
                        .row("SELECT " + sql.substring(tokens.offset(from), end), 1)
                        .get(0);
        if (file.isEmpty() || file.contains(":memory:") || file.contains("mode=memory")) {
            return statement;
        }
        Path copy = attaches ? copyOf(file) : newFile(file);
        return statement.withSql(sql.substring(0, tokens.offset(from)) + Quoting.doubled(copy.toString(), '\'', '\'')
                + " " + sql.substring(end));
    }

    private Path newFile(String file) {
        Path copy = folder.resolve("attached-" + ++files + ".db");
        copies.put(file, copy);
        return copy;
    }

    /**
     * Copies a database file with VACUUM INTO. Opening and closing the file outside SQLite would release this process's
     * locks on it.
     */
    private Path copyOf(String file) throws SQLException {
        Path known = copies.get(file);
        if (known != null) {
            return known;
        }
        Path copy = newFile(file);
        String path = file.startsWith("file:")
                ? URLDecoder.decode(file.substring(5).split("\\?", 2)[0].replace("+", "%2B"), UTF_8)
                : file;
        if (new File(path).exists()) {
            own.sql()
                    .update(
                            "ATTACH ? AS pilgrim_source",
                            new File(path).toPath().toUri() + "?mode=ro");
            try {
                own.sql().update("VACUUM pilgrim_source INTO ?", copy.toString());
            } finally {
                own.sql().execute("DETACH pilgrim_source");
            }
        }
        return copy;
    }

    @Override
    public void tidy() {
        copies.clear();
    }
}
