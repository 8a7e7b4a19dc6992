package dev.pilgrim.internal.tools.dump;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Comment;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.ExecutePrepared;
import dev.pilgrim.internal.sql.parser.Operation.ExecuteText;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Prepare;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.RunCode;
import dev.pilgrim.internal.sql.parser.Operation.SetDefaultPrivileges;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import dev.pilgrim.internal.sql.parser.Operation.Transaction;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Decides whether a dump contains all the effects of a script.
 *
 * @param schemas the schemas in the dump; empty if it has all
 */
record DumpCoverage(Splitter.Lexers lexers, List<String> schemas, boolean withGrants) {

    boolean holdsAllOf(Script script) {
        List<Operation> lacking = new ArrayList<>();
        ScriptWalker walker = new ScriptWalker(lexers, ExistingSchema.NONE);
        walker.walk(script, Direction.UP, visit -> {
            if (setsOwner(visit) || !holds(visit.operation(), walker.schema())) {
                lacking.add(visit.operation());
            }
        });
        return script.isReadable(lexers) && lacking.isEmpty();
    }

    /**
     * Warns of each object that these scripts create outside the dumped schema. Returns whether any script alters the
     * database itself.
     */
    boolean review(List<Script> applied) {
        for (CreatedObject object :
                schemas.isEmpty() ? List.<CreatedObject>of() : new CreatedObjects(applied, lexers).all()) {
            if (isElsewhere(object.kind(), object.schema())) {
                LoggerFactory.getLogger(DumpCoverage.class)
                        .warn(
                                "The schema file has only the schema {}. It lacks the {}, which a script creates, and `load` records that script as applied",
                                Excerpt.line(String.join(" and ", schemas), 100),
                                object);
            }
        }
        List<Operation> changes = new ArrayList<>();
        new ScriptWalker(lexers, ExistingSchema.NONE).walk(applied, Direction.UP, (script, visit) -> {
            if (visit.operation() instanceof Alter alter && alter.kind() == ObjectKind.DATABASE) {
                changes.add(alter);
            }
        });
        return !changes.isEmpty();
    }

    private static boolean setsOwner(Visit visit) {
        TokenRange command = visit.command().tokens();
        return visit.operation() instanceof Setting setting
                ? List.of("role", "authorization", "session_authorization").contains(setting.name())
                : visit.operation() instanceof Create && (command.has("AUTHORIZATION") || command.has("DEFINER", "="));
    }

    private boolean isElsewhere(ObjectKind kind, String other) {
        return !schemas.isEmpty()
                && (kind.isInSchema()
                        ? !other.isEmpty() && schemas.stream().noneMatch(other::equalsIgnoreCase)
                        : !kind.isOfServer() && !kind.isAny(ObjectKind.EXTENSION, ObjectKind.SCHEMA));
    }

    /**
     * Returns whether the dump contains the operation's effect. A dump has definitions, but no rows, counters, owners
     * or server-wide objects.
     */
    private boolean holds(Operation operation, SchemaTracker known) {
        ObjectKind kind = operation instanceof OnObject change ? change.kind() : ObjectKind.TABLE;
        if (operation.targets().stream().anyMatch(name -> isElsewhere(kind, name.schema()))) {
            return false;
        } else if (operation instanceof Create create) {
            return !create.kind().isOfServer()
                    && !(create.definition() instanceof Definition.Table table && table.query() != null);
        } else if (operation instanceof Alter alter) {
            return !alter.kind().isOfServer()
                    && Collections.disjoint(alter.actions(), List.of(Simple.SET_COUNTER, Simple.SET_OWNER));
        } else if (operation instanceof Grant grant) {
            return withGrants && !grant.objects().isEmpty() && !grant.kind().equals("database");
        } else if (operation instanceof Call call) {
            String function = call.routine().name();
            return !known.routines(call.routine()).isEmpty()
                    || (BuiltInFunctions.leavesTables(function)
                            && !List.of("setval", "nextval").contains(function));
        } else if (operation instanceof SetDefaultPrivileges) {
            return withGrants;
        }
        return (operation instanceof Setting setting && !setting.isGlobal())
                || (operation instanceof SetPath && schemas.isEmpty())
                || Stream.of(
                                Drop.class,
                                Comment.class,
                                Read.class,
                                Transaction.class,
                                RunCode.class,
                                Assign.class,
                                Prepare.class,
                                ExecutePrepared.class,
                                ExecuteText.class)
                        .anyMatch(type -> type.isInstance(operation));
    }
}
