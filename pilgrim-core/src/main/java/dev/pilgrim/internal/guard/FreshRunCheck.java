package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.guard.RepeatedWriteDetector.Adds;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks what the scripts of a {@code fresh} would do to the tables that {@code fresh} does not drop. */
public final class FreshRunCheck {
    private final Session session;
    private final Inventory inventory;
    private final DropScope scope;
    private final List<Script> scripts;

    public FreshRunCheck(Session session, DropScope scope, List<Script> scripts) {
        this.session = session;
        this.inventory = session.inventory();
        this.scope = scope;
        this.scripts = scripts;
    }

    private boolean goes(String schema) {
        return schema.isEmpty()
                || schema.equalsIgnoreCase(session.location().schema())
                || scope.otherSchemas().stream().anyMatch(schema::equalsIgnoreCase);
    }

    /** Refuses if the scripts would destroy data in the remaining tables. Used if no script was ever applied. */
    public void refuseLosses() throws SQLException {
        List<String> losses = check().find(scripts, Map.of());
        if (!losses.isEmpty()) {
            throw NOTHING_CHANGED.invalid(
                    losses,
                    "That is outside what fresh drops. If you have a backup and the rows may go, set "
                            + FirstRunCheck.ALLOW + ".");
        }
    }

    private DataLossCheck check() throws SQLException {
        return new DataLossCheck(session, inventory, this::goes, table -> false);
    }

    /**
     * Refuses if the scripts would repeat an insert into a remaining table, and warns of a repeated update and of lost rows. Used if the
     * scripts have run before. An insert that first checks for its row, or a write to a table that the scripts empty,
     * is allowed.
     */
    public void refuseRepeats(WarningPolicy warnings) throws SQLException {
        Map<KnownTable, String> inserts = new LinkedHashMap<>();
        Map<KnownTable, String> updates = new LinkedHashMap<>();
        try {
            findWrites(inserts, updates);
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
        Phrase advice = Phrase.of(
                "Use a new database. If that script's DOWN undoes the change, you can also use ",
                Phrase.command("reset"),
                " and then ",
                Phrase.command("up"),
                ".");
        if (!inserts.isEmpty()) {
            throw NOTHING_CHANGED.invalid(List.copyOf(inserts.values()), advice);
        }
        warnings.raise(List.copyOf(updates.values()), advice);
        warnings.raise(
                check().findInSecondRun(scripts),
                "That is outside what fresh drops. If those rows are to stay, use a new database.");
    }

    /** Finds the first insert and the first plain UPDATE of each table that is not dropped, and has rows. */
    private void findWrites(Map<KnownTable, String> inserts, Map<KnownTable, String> updates) throws SQLException {
        CatalogSchema catalog = new CatalogSchema(session, inventory, this::goes);
        ScriptWalker walker = new ScriptWalker(session, catalog);
        SchemaTracker schema = walker.schema();
        Set<KnownTable> cleared = new HashSet<>();
        for (Script script : scripts) {
            RepeatedWriteDetector repeated = new RepeatedWriteDetector();
            walker.walk(script, Direction.UP, visit -> {
                Adds adds = repeated.follow(visit);
                if (!(visit.operation() instanceof Write write)) {
                    return;
                }
                for (KnownTable table : schema.tables(write.table())) {
                    if ((write instanceof Delete delete && delete.allRows()) || write instanceof Truncate) {
                        cleared.add(table);
                    } else if ((adds != Adds.NO
                                    || (write instanceof Update
                                            && visit.command().tokens().starts("UPDATE")))
                            && table.origin().isInCatalog()
                            && !cleared.contains(table)
                            && catalog.mayHaveRows(table)
                            && (adds != Adds.WITHOUT_KEY
                                    || catalog.ask(server -> UniqueKeyCheck.fillsNoKey((Insert) write, session)))) {
                        (adds == Adds.YES ? inserts : updates)
                                .putIfAbsent(
                                        table,
                                        script.id() + ", line " + visit.line()
                                                + (adds == Adds.NO ? " updates " : " inserts into ")
                                                + catalog.storedNameOf(table)
                                                + ", which is outside what fresh drops, and "
                                                + (adds == Adds.YES || adds == Adds.NO ? "would" : "may")
                                                + " do so a second time");
                    }
                }
            });
        }
    }
}
