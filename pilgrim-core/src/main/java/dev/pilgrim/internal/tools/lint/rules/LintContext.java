package dev.pilgrim.internal.tools.lint.rules;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.analysis.KnownObject;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import java.util.ArrayList;
import java.util.List;

/**
 * What the rules know at a statement, about its section and about all earlier scripts. It also collects the findings.
 */
public final class LintContext {
    private final SchemaTracker schema;
    private final Splitter.Lexers lexers;
    private final boolean inOneTransaction;
    private final List<Hit> hits = new ArrayList<>();
    private boolean limitsLockWaits;

    /** A violation of a rule by one command, with the name of the object concerned. */
    public record Hit(Rule rule, Visit.Location location, String about) {}

    public LintContext(SchemaTracker schema, Splitter.Lexers lexers, boolean inOneTransaction, boolean hasLockTimeout) {
        this.schema = schema;
        this.lexers = lexers;
        this.inOneTransaction = inOneTransaction;
        this.limitsLockWaits = hasLockTimeout;
    }

    public void report(Rule rule, Visit visit, Object about) {
        hits.add(new Hit(rule, visit.location(), about.toString()));
    }

    public void reportIf(boolean condition, Rule rule, Visit visit, Object about) {
        if (condition) {
            report(rule, visit, about);
        }
    }

    public List<Hit> hits() {
        return hits;
    }

    /** Returns the schema as it is before the current operation. */
    public SchemaTracker schema() {
        return schema;
    }

    public Splitter.Lexers lexers() {
        return lexers;
    }

    /** Returns the name of a table, qualified by its schema unless that is the scripts' default schema. */
    public Name nameOf(Name table) {
        return schema.resolve(ObjectKind.TABLE, table).name();
    }

    /**
     * Returns whether the object is live: it existed before this section, so others may be using it. A new table is
     * live too if one of its partitions existed before.
     */
    public boolean isLive(KnownObject object) {
        return !schema.isNew(object)
                || (object instanceof KnownTable table
                        && table.partitions().stream().anyMatch(partition -> !schema.isNew(partition)));
    }

    public boolean isLive(Name table) {
        return isLive(schema.table(table));
    }

    /**
     * Returns whether the object is live, or whether its IF NOT EXISTS or OR REPLACE may have found an existing object
     * that no script creates.
     */
    boolean mayBeOld(KnownObject object) {
        Create creation = object.origin().creation();
        return isLive(object)
                || (creation != null
                        && !creation.isTemporary()
                        && creation.onExisting() != OnExisting.FAIL
                        && !(creation.kind() == ObjectKind.TABLE && creation.onExisting() == OnExisting.REPLACE));
    }

    public boolean inOneTransaction() {
        return inOneTransaction;
    }

    /** Notes that the script itself limits how long it waits for a lock. */
    public void limitLockWaits() {
        limitsLockWaits = true;
    }

    /** Reports the first statement that waits for a lock on a live table with no limit. */
    public void waitForLock(Name table, Visit visit) {
        if (isLive(table)) {
            reportIf(!limitsLockWaits, CommonRuleTexts.NO_TIMEOUT, visit, nameOf(table));
            limitsLockWaits = true;
        }
    }
}
