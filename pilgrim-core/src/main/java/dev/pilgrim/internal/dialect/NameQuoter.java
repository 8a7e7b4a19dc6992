package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.sql.Quoting;

/** How a database spells the names of objects. The defaults are standard SQL. */
public class NameQuoter {
    private final Session session;

    public NameQuoter(Session session) {
        this.session = session;
    }

    public String quote(String name) {
        return Quoting.doubled(name, '"', '"');
    }

    /** Qualified in full, so that nothing a script sets can change what it means. */
    public String qualified(String schema, String table) {
        return quote(schema) + "." + quote(table);
    }

    /** An object of the schema in which scripts start. */
    public final String qualified(String name) {
        return qualified(session.place().schema(), name);
    }

    public final String besideHistory(String table) {
        return qualified(session.place().historySchema(), table);
    }

    public final String historyTable() {
        return besideHistory(session.place().table());
    }

    /** The command that renames a table within the history's schema. Needed only where DDL commits at once. */
    public String rename(String from, String to) {
        return "ALTER TABLE " + besideHistory(from) + " RENAME TO " + quote(to);
    }

    /** Harmless if the schema is there by now. */
    public String commandToCreate(String schema) {
        return "CREATE SCHEMA IF NOT EXISTS " + quote(schema);
    }

    /** What stands before PRIMARY KEY or UNIQUE in a table of Pilgrim's own. By default the database names the key after its table. */
    public String ownKey(String table, String role) {
        return "";
    }
}
