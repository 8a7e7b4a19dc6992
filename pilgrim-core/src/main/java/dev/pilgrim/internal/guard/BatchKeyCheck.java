package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Refuses, before a run starts, a batch whose table will have no usable key. Where earlier scripts leave that open, the batch checks it at its turn. */
public final class BatchKeyCheck {
    private final JobScript job;
    private final Session session;
    private final String table;
    private boolean isOpen;
    private @Nullable List<String> createdKey;

    private BatchKeyCheck(JobScript job, Session session) {
        this.job = job;
        this.session = session;
        this.table = requireNonNull(job.table()).name();
    }

    public static void require(JobScript job, List<Script> earlier, Session session) throws SQLException {
        BatchKeyCheck check = new BatchKeyCheck(job, session);
        earlier.forEach(check::follow);
        if (!check.isOpen && check.createdKey != null) {
            job.requireKey(check.createdKey);
        } else if (!check.isOpen) {
            BatchAccess access = requireNonNull(session.batches());
            job.requireTable(access, earlier.isEmpty());
        }
    }

    private void follow(Script script) {
        isOpen |= script.isCode();
        if (isOpen) {
            return;
        }
        Section section = script.outline(session).section(Direction.UP);
        if (section.onlyData() && !section.hasSettingOrCall()) {
            return;
        }
        new ScriptWalker(session, ExistingSchema.NONE).walk(script, Direction.UP, visit -> follow(visit.operation()));
    }

    private void follow(Operation operation) {
        if (operation instanceof Operation.Unknown
                || (operation instanceof Call call
                        && call.form() != Call.Form.IN_EXPRESSION
                        && !BuiltInFunctions.leavesTables(call.routine().name()))) {
            isOpen = true;
        } else if (operation instanceof Write
                || operation.targets().stream().noneMatch(name -> Name.mayBeSame(name.name(), table))) {
            return;
        } else if (operation instanceof Create create && create.definition() instanceof Definition.Table definition) {
            createdKey = primaryKey(definition);
            isOpen |= create.onExisting() != OnExisting.FAIL
                    || !create.name().equals(job.table())
                    || definition.like() != null
                    || !definition.parents().isEmpty()
                    || (createdKey.isEmpty()
                            && constraints(definition).anyMatch(key -> key.kind() == Constraint.Kind.UNIQUE));
        } else if (operation instanceof Create create) {
            isOpen |= create.definition() instanceof Definition.Index index
                    && index.key().kind() == Constraint.Kind.UNIQUE;
        } else if (operation instanceof Alter alter) {
            isOpen |= !alter.actions().stream().allMatch(BatchKeyCheck::leavesKeys);
        } else {
            isOpen |= operation instanceof Drop;
        }
    }

    private static boolean leavesKeys(AlterAction action) {
        return action instanceof AlterAction.SetDefault
                || (action instanceof AlterAction.AddColumn add
                        && add.definition().constraints().isEmpty());
    }

    private static Stream<Constraint> constraints(Definition.Table table) {
        return Stream.concat(
                table.constraints().stream(),
                table.columns().stream().flatMap(column -> column.constraints().stream()));
    }

    private static List<String> primaryKey(Definition.Table table) {
        return Stream.concat(
                        table.columns().stream()
                                .filter(column -> column.has(Constraint.Kind.PRIMARY_KEY))
                                .map(ColumnDefinition::name),
                        table.constraints().stream()
                                .filter(key -> key.kind() == Constraint.Kind.PRIMARY_KEY)
                                .flatMap(key -> key.parts().stream())
                                .map(Constraint.Part::column))
                .toList();
    }
}
