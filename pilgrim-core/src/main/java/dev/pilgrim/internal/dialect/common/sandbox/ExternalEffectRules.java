package dev.pilgrim.internal.dialect.common.sandbox;

import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which operations have an effect outside a database. The defaults detect names that are qualified with another
 * database.
 */
public class ExternalEffectRules {
    protected final ProtectedDatabases protectedDatabases;
    private final boolean nestsSchemas;

    /**
     * Creates the rules.
     *
     * @param nestsSchemas whether a table of another database has a name of three parts, and not of two
     */
    public ExternalEffectRules(ProtectedDatabases protectedDatabases, boolean nestsSchemas) {
        this.protectedDatabases = protectedDatabases;
        this.nestsSchemas = nestsSchemas;
    }

    /**
     * Describes the operation's effect outside the database, such as "changes shop.orders". Returns null if there is
     * none.
     */
    public @Nullable String reach(Visit visit, SchemaTracker schema) {
        Operation operation = visit.operation();
        if (operation instanceof SetPath path) {
            return path.schemas().stream()
                    .filter(this::isGuarded)
                    .findFirst()
                    .map(name -> "enters the database " + name)
                    .orElse(null);
        } else if (operation instanceof Call call) {
            return isOutside(call.routine()) ? "calls " + shown(call.routine()) : null;
        } else if (operation instanceof OnObject change
                && (change.kind() == ObjectKind.DATABASE || (change.kind() == ObjectKind.SCHEMA && !nestsSchemas))) {
            return changedDatabase(change);
        } else if (operation instanceof Write write
                && schema.tables(write.table()).stream()
                        .anyMatch(table -> table.options().isRemote())) {
            return "changes a table elsewhere through " + shown(write.table());
        }
        // Assume that an unrecognized command changes every object that it names.
        Stream<Name> changed = operation instanceof Unknown unknown
                ? unknown.tokens().names().stream().filter(name -> isOutside(name) || isGuarded(name.toString()))
                : operation.targets().stream().filter(this::isOutside);
        return changed.findFirst().map(name -> "changes " + shown(name)).orElse(null);
    }

    /**
     * Describes a change to a protected database, or returns null. Creating a database that already exists is not a
     * change.
     */
    protected final @Nullable String changedDatabase(OnObject change) {
        String name = lower(change.name().name());
        boolean isIdle = change instanceof Create create
                && create.onExisting() != OnExisting.REPLACE
                && protectedDatabases.databases().contains(name);
        return isGuarded(name) && !isIdle ? "changes the database " + name : null;
    }

    protected boolean isGuarded(String database) {
        return protectedDatabases.guards(lower(database))
                || (!database.isEmpty() && lower(database).equals(protectedDatabases.targetSchema()));
    }

    private boolean isOutside(Name name) {
        return isGuarded(name.catalog())
                || (nestsSchemas
                        ? name.isQualified()
                                && !protectedDatabases.targetSchema().isEmpty()
                                && lower(name.schema()).equals(protectedDatabases.targetSchema())
                        : isGuarded(name.schema()));
    }

    protected static String lower(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    static String shown(Name name) {
        return Excerpt.line(name.toString(), 200);
    }
}
