package dev.pilgrim.liquibase.internal;

import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.migration.script.Precondition.Check;
import dev.pilgrim.internal.migration.script.Precondition.Kind;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import liquibase.database.Database;
import liquibase.database.DatabaseList;
import liquibase.precondition.PreconditionLogic;
import liquibase.precondition.core.ColumnExistsPrecondition;
import liquibase.precondition.core.DBMSPrecondition;
import liquibase.precondition.core.ForeignKeyExistsPrecondition;
import liquibase.precondition.core.IndexExistsPrecondition;
import liquibase.precondition.core.NotPrecondition;
import liquibase.precondition.core.OrPrecondition;
import liquibase.precondition.core.PreconditionContainer;
import liquibase.precondition.core.PrimaryKeyExistsPrecondition;
import liquibase.precondition.core.SequenceExistsPrecondition;
import liquibase.precondition.core.TableExistsPrecondition;
import liquibase.precondition.core.UniqueConstraintExistsPrecondition;
import liquibase.precondition.core.ViewExistsPrecondition;
import org.jspecify.annotations.Nullable;

/** Translates the preconditions that ask only whether objects exist into a script's condition, which is decided when the script runs. */
record PreconditionTranslator(Database database) {
    private static final int MOST_ALTERNATIVES = 16;

    /** Returns null if the preconditions ask for anything else, or neither skip nor halt. */
    @Nullable
    Precondition translate(@Nullable PreconditionContainer all) {
        boolean skips = all != null && all.getOnFail() == PreconditionContainer.FailOption.MARK_RAN;
        List<List<Check>> alternatives =
                all != null && (skips || all.getOnFail() == PreconditionContainer.FailOption.HALT)
                        ? alternatives(all, true)
                        : null;
        return alternatives == null || alternatives.isEmpty() || alternatives.contains(List.<Check>of())
                ? null
                : new Precondition(skips, alternatives);
    }

    /** Returns the alternatives under which the precondition has the {@code wanted} result. */
    private @Nullable List<List<Check>> alternatives(liquibase.precondition.Precondition precondition, boolean wanted) {
        if (precondition instanceof DBMSPrecondition dbms) {
            return DatabaseList.definitionMatches(dbms.getType(), database, false) == wanted
                    ? List.of(List.of())
                    : List.of();
        }
        if (!(precondition instanceof PreconditionLogic logic)) {
            Check check = check(precondition);
            return check == null || !check.isWritable() ? null : List.of(List.of(wanted ? check : check.negated()));
        }
        // Liquibase's "not" holds if none of its parts does.
        boolean needsAll = (logic instanceof OrPrecondition) != wanted;
        List<List<Check>> result = needsAll ? List.of(List.of()) : List.of();
        for (liquibase.precondition.Precondition nested : logic.getNestedPreconditions()) {
            List<List<Check>> part = alternatives(nested, (logic instanceof NotPrecondition) != wanted);
            if (part == null || result.size() > MOST_ALTERNATIVES) {
                return null;
            }
            result = needsAll
                    ? result.stream()
                            .flatMap(left -> part.stream()
                                    .map(right -> Stream.concat(left.stream(), right.stream())
                                            .toList()))
                            .toList()
                    : Stream.concat(result.stream(), part.stream()).toList();
        }
        return result;
    }

    private static @Nullable Check check(liquibase.precondition.Precondition precondition) {
        if (Stream.of("schemaName", "catalogName", "columnNames")
                .anyMatch(field -> precondition.getSerializableFields().contains(field)
                        && precondition.getSerializableFieldValue(field) != null)) {
            return null;
        } else if (precondition instanceof TableExistsPrecondition table) {
            return check(Kind.TABLE, null, table.getTableName());
        } else if (precondition instanceof ViewExistsPrecondition view) {
            return check(Kind.VIEW, null, view.getViewName());
        } else if (precondition instanceof ColumnExistsPrecondition column) {
            return column.getTableName() == null
                    ? null
                    : check(Kind.COLUMN, column.getTableName(), column.getColumnName());
        } else if (precondition instanceof IndexExistsPrecondition index) {
            return check(Kind.INDEX, index.getTableName(), index.getIndexName());
        } else if (precondition instanceof SequenceExistsPrecondition sequence) {
            return check(Kind.SEQUENCE, null, sequence.getSequenceName());
        } else if (precondition instanceof ForeignKeyExistsPrecondition key) {
            return check(Kind.CONSTRAINT, key.getForeignKeyTableName(), key.getForeignKeyName());
        } else if (precondition instanceof UniqueConstraintExistsPrecondition key) {
            return check(Kind.CONSTRAINT, key.getTableName(), key.getConstraintName());
        } else if (precondition instanceof PrimaryKeyExistsPrecondition key) {
            // As in Liquibase, the table decides if it is given.
            return key.getTableName() != null
                    ? check(Kind.PRIMARY_KEY, null, key.getTableName())
                    : check(Kind.CONSTRAINT, null, key.getPrimaryKeyName());
        }
        return null;
    }

    private static @Nullable Check check(Kind kind, @Nullable String table, @Nullable String name) {
        return name == null ? null : new Check(true, kind, Objects.requireNonNullElse(table, ""), name);
    }
}
