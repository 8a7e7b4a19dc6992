package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a script.
 *
 * @param number the position in the section, starting at 1
 * @param written the text in the file, which messages show
 * @param sql the text with placeholders replaced, which is sent to the server
 * @param data the inline data, readable until the next statement is read
 */
public record SqlStatement(
        int number,
        int line,
        String written,
        String sql,
        Tokens tokens,
        StatementProfile profile,
        @Nullable InputStream data)
        implements ScriptElement {

    /** The statement between two scripts in a squash. Pilgrim resets the connection at this point. */
    public static final String RESET = "SELECT /* as at the start of a script */ 1";

    /** The PostgreSQL form of {@link #RESET}. */
    public static final String RESET_ALL = "RESET /* as at the start of a script */ ALL";

    /** Returns the same statement with different SQL to send to the server. */
    public SqlStatement withSql(String other) {
        return other.equals(sql) ? this : new SqlStatement(number, line, written, other, tokens, profile, data);
    }

    public SqlStatement with(StatementTrait trait) {
        return new SqlStatement(number, line, written, sql, tokens, profile.with(trait), data);
    }

    /** All tokens of the text that the server gets. */
    public Tokens allTokens(Splitter.Lexers lexers) {
        return tokens.isCut() || tokens.size() == 0 || !sql.equals(written) ? Tokens.of(sql, lexers) : tokens;
    }

    public boolean isReset() {
        return sql.equals(RESET) || sql.equals(RESET_ALL);
    }

    public StatementKind kind() {
        return profile.kind();
    }

    public boolean has(StatementTrait trait) {
        return profile.traits().contains(trait);
    }

    /** Returns whether auto-commit is off after this statement, which must be a setting. */
    public boolean leavesManualCommit(boolean before) {
        return has(StatementTrait.OPENS_TRANSACTION) || (before && !has(StatementTrait.COMMITS));
    }

    /** Writes the inline data, if there is any, followed by its end line. */
    public void writeData(Writer out) throws IOException {
        if (data != null) {
            new InputStreamReader(data, UTF_8).transferTo(out);
            out.write("\\.\n");
        }
    }

    public boolean mentions(String word) {
        for (int i = 0; i <= sql.length() - word.length(); i++) {
            if (sql.regionMatches(true, i, word, 0, word.length())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public String toString() {
        return "statement " + number + " (line " + line + ")";
    }
}
