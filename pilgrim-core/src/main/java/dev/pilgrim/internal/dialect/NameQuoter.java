package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.sql.Quoting;

/** Quotes and qualifies object names for a database. The defaults are standard SQL. */
public class NameQuoter {
    private final Session session;

    public NameQuoter(Session session) {
        this.session = session;
    }

    public String quote(String name) {
        return Quoting.doubled(name, '"', '"');
    }

    /** Returns the fully qualified name, so that no setting of a script can change which table is meant. */
    public String qualified(String schema, String table) {
        return quote(schema) + "." + quote(table);
    }

    /** Returns the qualified name of an object in the schema in which scripts start. */
    public final String qualified(String name) {
        return qualified(session.location().schema(), name);
    }

    public final String besideHistory(String table) {
        return qualified(session.location().historySchema(), table);
    }

    public final String historyTable() {
        return besideHistory(session.location().table());
    }

    /** Returns the command that renames a table within the history's schema. Needed only where DDL commits at once. */
    public String rename(String from, String to) {
        return "ALTER TABLE " + besideHistory(from) + " RENAME TO " + quote(to);
    }

    /** Returns the command that creates a schema. The command does nothing if the schema already exists. */
    public String commandToCreate(String schema) {
        return "CREATE SCHEMA IF NOT EXISTS " + quote(schema);
    }

    /**
     * Returns the text before PRIMARY KEY or UNIQUE in one of Pilgrim's own tables. The default is empty, so the
     * database names the key after its table.
     */
    public String ownKey(String table, String role) {
        return "";
    }
}
