package dev.pilgrim.internal.guard;

import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.effects.Effect;
import dev.pilgrim.internal.place.DropScope;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.settings.Doubts;
import dev.pilgrim.internal.text.Excerpt;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Looks at what the scripts of a {@code fresh} would do to the tables that it does not drop. */
public final class FreshRun {
    private final Session session;
    private final Inventory inventory;
    private final DropScope scope;
    private final List<Script> scripts;

    public FreshRun(Session session, DropScope scope, List<Script> scripts) {
        this.session = session;
        this.inventory = session.inventory();
        this.scope = scope;
        this.scripts = scripts;
    }

    private boolean goes(String schema) {
        return schema.isEmpty()
                || schema.equalsIgnoreCase(session.place().schema())
                || scope.otherSchemas().stream().anyMatch(schema::equalsIgnoreCase);
    }

    /** For a database in which no script was ever applied. */
    public void refuseLosses() throws SQLException {
        List<String> losses = Losses.of(scripts, Map.of(), session, inventory, (schema, table) -> goes(schema));
        if (!losses.isEmpty()) {
            throw new ValidationException(
                    losses,
                    "That is outside what fresh drops. If you have a backup and the rows may go, set " + FirstRun.ALLOW
                            + ". Nothing was changed.");
        }
    }

    /** For one in which they have run. An insert that looks for its row first, or a table that the scripts empty, is no obstacle. */
    public void refuseRepeats(Doubts doubts) throws SQLException {
        Set<String> cleared = new HashSet<>();
        Map<String, String> inserts = new LinkedHashMap<>();
        Map<String, String> updates = new LinkedHashMap<>();
        ScriptEffects.walk(scripts, session, (script, statement, effect, entered) -> {
            String schema = effect.target().qualifier().isEmpty()
                    ? entered
                    : effect.target().qualifier();
            String table = schema + "." + effect.target().name();
            switch (effect.type()) {
                case DROP_SCHEMA -> cleared.add(effect.target().name());
                case DROP_TABLE, REMOVE_ROWS -> cleared.add(table);
                case ADD_ROWS, CHANGE_ROWS -> {
                    boolean adds = effect.type() == Effect.Type.ADD_ROWS;
                    boolean looksFirst = adds
                            ? ScriptEffects.looksFirst(statement)
                            : !statement.tokens().is(0, "UPDATE");
                    Map<String, String> found = adds ? inserts : updates;
                    if (!goes(schema)
                            && !looksFirst
                            && !cleared.contains(table)
                            && !cleared.contains(schema)
                            && !found.containsKey(table)
                            && hasRows(schema, effect.target().name())) {
                        found.put(
                                table,
                                script.id() + ", line " + statement.line() + (adds ? " inserts into " : " updates ")
                                        + Excerpt.line(table, 200)
                                        + ", which is outside what fresh drops, and would do so a second time");
                    }
                }
                default -> {}
            }
        });
        String advice = "Use `pilgrim reset` and then `pilgrim up`, or a new database.";
        if (!inserts.isEmpty()) {
            throw new ValidationException(List.copyOf(inserts.values()), advice + " Nothing was changed.");
        }
        doubts.raise(List.copyOf(updates.values()), advice);
    }

    private boolean hasRows(String schema, String table) throws SQLException {
        String stored = inventory.schemaNamed(schema);
        for (String name :
                stored == null ? Set.<String>of() : inventory.tables(stored).keySet()) {
            if (stored != null && name.equalsIgnoreCase(table)) {
                return inventory.mayHaveRows(stored, name);
            }
        }
        return false;
    }
}
