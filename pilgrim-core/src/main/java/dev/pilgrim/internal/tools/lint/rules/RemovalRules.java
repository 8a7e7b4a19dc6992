package dev.pilgrim.internal.tools.lint.rules;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameColumn;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the objects that a section drops or renames. An object that exists again at the end of the section, with its
 * rows, is not reported.
 */
public final class RemovalRules implements RuleSet {
    private final List<Removal> removals = new ArrayList<>();
    private final Set<Label> created = new HashSet<>();
    private final RebuildDetector copies;
    private final boolean isSqlite;
    private boolean hasKeysOff;

    public RemovalRules(boolean isSqlite) {
        this.isSqlite = isSqlite;
        copies = new RebuildDetector(!isSqlite);
    }

    /**
     * The name by which running code uses an object. Tables and views share one kind, since a view can stand in for a
     * table.
     */
    private record Label(ObjectKind kind, Name name) {
        Label {
            kind = kind.isRelation() ? ObjectKind.TABLE : kind.isRoutine() ? ObjectKind.FUNCTION : kind;
        }
    }

    /** A drop or a rename, to be judged at the end of the section. {@code table} is set only for a dropped table, and {@code cascade} only if that drop reaches other objects. */
    private record Removal(
            Rule rule,
            Visit visit,
            Label label,
            @Nullable KnownTable table,
            @Nullable Rule cascade) {}

    @Override
    public void check(Visit visit, LintContext context) {
        copies.follow(visit, context.schema());
        if (visit.operation() instanceof Setting setting && setting.name().equals("foreign_keys")) {
            hasKeysOff = setting.isOff();
        }
        if (!(visit.operation() instanceof OnObject change) || !isUsedByName(change.kind())) {
            return;
        }
        if (change instanceof Drop drop && !drop.isTemporary()) {
            drop(drop.kind(), drop.name(), drop.cascades(), visit, context);
        } else if (change instanceof Create create && !create.isTemporary()) {
            if (create.kind().isAny(ObjectKind.TABLE, ObjectKind.DATABASE)
                    && create.onExisting() == OnExisting.REPLACE) {
                drop(create.kind(), create.name(), false, visit, context);
            }
            created.add(new Label(create.kind(), context.schema().newName(create.kind(), create.name())));
        } else if (change instanceof Alter alter) {
            SchemaTracker.Match match = context.schema().resolve(alter.kind(), alter.name());
            for (AlterAction action : alter.actions()) {
                Name to = context.schema().nameAfter(match.name(), action);
                if (to != null) {
                    rename(alter.kind(), match, to, visit, context);
                } else if (action instanceof RenameColumn rename
                        && alter.kind().isAny(ObjectKind.VIEW, ObjectKind.MATERIALIZED_VIEW)) {
                    context.reportIf(
                            context.mayBeOld(match.object()),
                            CommonRuleTexts.RENAME,
                            visit,
                            match.name() + "." + rename.column());
                }
            }
        }
    }

    private static boolean isUsedByName(ObjectKind kind) {
        return kind.isRelation()
                || kind.isRoutine()
                || kind.isAny(
                        ObjectKind.SEQUENCE,
                        ObjectKind.TYPE,
                        ObjectKind.DOMAIN,
                        ObjectKind.EXTENSION,
                        ObjectKind.COLLATION,
                        ObjectKind.SCHEMA,
                        ObjectKind.DATABASE,
                        ObjectKind.ALL_OBJECTS,
                        ObjectKind.OWNED_BY);
    }

    private void rename(ObjectKind kind, SchemaTracker.Match match, Name to, Visit visit, LintContext context) {
        Label from = new Label(kind, match.name());
        // Reports only a name that existed before this section, since no code uses a newer name yet.
        if (!created.remove(from)
                && (kind == ObjectKind.TABLE ? context.isLive(match.object()) : context.mayBeOld(match.object()))) {
            removals.add(new Removal(CommonRuleTexts.RENAME, visit, from, null, null));
        }
        created.add(new Label(kind, to));
        if (match.object() instanceof KnownTable table) {
            copies.rename(table, match.name());
        }
    }

    private void drop(ObjectKind kind, Name name, boolean cascades, Visit visit, LintContext context) {
        SchemaTracker.Match match = context.schema().resolve(kind, name);
        Label label = new Label(kind, match.name());
        created.remove(label);
        if (kind.isAny(ObjectKind.SCHEMA, ObjectKind.DATABASE, ObjectKind.ALL_OBJECTS, ObjectKind.OWNED_BY)) {
            context.report(
                    CommonRuleTexts.DROP_SCHEMA,
                    visit,
                    kind == ObjectKind.ALL_OBJECTS
                            ? "the whole database"
                            : kind == ObjectKind.OWNED_BY ? "all that " + name + " owns" : name);
        } else if (!context.mayBeOld(match.object())) {
            return;
        } else if (kind.isAny(ObjectKind.TABLE, ObjectKind.FOREIGN_TABLE)) {
            KnownTable table = (KnownTable) match.object();
            boolean takesObjects = cascades && !visit.command().syntax().is(SqlSyntax.Family.MYSQL);
            removals.add(new Removal(
                    CommonRuleTexts.DROP_TABLE,
                    visit,
                    label,
                    table,
                    takesObjects
                            ? CommonRuleTexts.DROP_CASCADE
                            : deletesReferringRows(table, context) ? CommonRuleTexts.DROP_REFERENCED : null));
        } else if (cascades) {
            context.report(CommonRuleTexts.DROP_CASCADE, visit, match.name());
        } else {
            removals.add(new Removal(
                    kind.isRelation() ? CommonRuleTexts.DROP_VIEW : CommonRuleTexts.DROP_OBJECT,
                    visit,
                    label,
                    null,
                    null));
        }
    }

    /** Whether dropping the table fires the ON DELETE action of another table that is still there. SQLite deletes the rows first. */
    private boolean deletesReferringRows(KnownTable table, LintContext context) {
        return isSqlite
                && !hasKeysOff
                && table.referringKeys().stream()
                        .anyMatch(key -> key.exists()
                                && requireNonNull(key.definition().reference()).followsDeletes()
                                && !key.table().equals(table)
                                && !context.schema().namesOf(key.table()).isEmpty());
    }

    @Override
    public void end(LintContext context) {
        for (Removal removal : removals) {
            KnownTable table = removal.table();
            boolean isThereAgain = table == null
                    ? created.contains(removal.label())
                    : copies.judgeRebuild(table, removal.label().name(), removal.visit(), context);
            context.reportIf(
                    !isThereAgain,
                    removal.rule(),
                    removal.visit(),
                    removal.label().name());
            if (isThereAgain && removal.cascade() != null) {
                context.report(
                        removal.cascade(), removal.visit(), removal.label().name());
            }
        }
    }
}
