package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Drops keys, indexes and checks by their real names, and keeps each foreign key working. */
final class ConstraintDropper {
    private record Link(SqlName table, ForeignKeyModel key) {}

    private final DiffContext diff;
    private final ReplayedSchema schema;
    private final AlterWriter sql;
    private final Set<Link> unlinked = new LinkedHashSet<>();
    private final Set<Link> withoutIndex = new LinkedHashSet<>();

    ConstraintDropper(DiffContext diff) {
        this.diff = diff;
        this.schema = diff.schema;
        this.sql = diff.sql;
    }

    /** Returns the column names as the entities or the snapshot spell them, or else as the database does. */
    private List<SqlName> columns(SqlName table, List<String> stored) {
        return schema.spelt(stored).stream()
                .map(name -> Stream.of(diff.wanted, diff.before)
                        .flatMap(facts -> facts.columnsOf(table).stream())
                        .filter(name::equals)
                        .findFirst()
                        .orElse(name))
                .toList();
    }

    private String definitionOf(SqlName table, ForeignKeyModel key) {
        return schema.referenceOf(key).definitionFor(columns(table, key.columns()));
    }

    void drop(SqlName table, CheckModel check) {
        schema.existing(table).checks().remove(check);
        sql.unlink(
                table.sql(),
                schema.spelt(check.name()),
                SqlText.of("CHECK (" + check.expression() + ")", check.options()));
    }

    void drop(SqlName table, ForeignKeyModel key) {
        unlinkForNow(table, key);
        unlinked.remove(new Link(table, key));
        schema.existing(table).foreignKeys().remove(key);
    }

    void drop(SqlName table, KeyModel key) {
        schema.existing(table).keys().remove(key);
        release(table, SqlName.all(key.columns()), key.isPrimary() || !sql.hasTriggers());
        List<String> columns = SqlName.sqlOf(columns(table, key.columns()));
        if (key.isPrimary()) {
            sql.unlink(table.sql(), schema.spelt(key.name()), "PRIMARY KEY " + AlterWriter.list(columns));
        } else {
            sql.dropUnique(table.sql(), schema.spelt(key.name()), columns);
        }
    }

    void drop(SqlName table, IndexModel index) {
        schema.existing(table).indexes().remove(index);
        release(table, schema.columnsOf(index), !sql.hasTriggers());
        sql.dropIndex(table.sql(), schema.spelt(index.name()), index);
    }

    /**
     * Records the foreign keys that use an index that is about to be dropped.
     *
     * @param unlinks whether such a key must be dropped and added again, because it cannot switch to the
     *     replacement index
     */
    private void release(SqlName table, List<SqlName> indexed, boolean unlinks) {
        for (ForeignKeyModel key : List.copyOf(schema.existing(table).foreignKeys())) {
            if (ReplayedSchema.startsWith(indexed, SqlName.all(key.columns()))) {
                withoutIndex.add(new Link(table, key));
                if (unlinks && sql.foreignKeysHoldIndexes()) {
                    unlinkForNow(table, key);
                }
            }
        }
    }

    /** Temporarily drops the foreign keys that include this column or refer to it. */
    void unlinkAround(SqlName table, SqlName column) {
        for (TableModel child : schema.tables()) {
            SqlName name = schema.nameOf(child.name());
            for (ForeignKeyModel key : List.copyOf(child.foreignKeys())) {
                if ((name.equals(table) && SqlName.all(key.columns()).contains(column))
                        || (schema.nameOf(key.parent()).equals(table)
                                && SqlName.all(key.parentColumns()).contains(column))) {
                    unlinkForNow(name, key);
                }
            }
        }
    }

    private void unlinkForNow(SqlName table, ForeignKeyModel key) {
        if (unlinked.add(new Link(table, key))) {
            sql.unlink(table.sql(), schema.spelt(key.name()), definitionOf(table, key));
        }
    }

    /**
     * Adds the temporarily dropped foreign keys again. Passes the columns of each foreign key that has lost an index to
     * {@code needsIndex}.
     */
    void relink(BiConsumer<SqlName, List<SqlName>> needsIndex) {
        for (Link link : withoutIndex) {
            if (schema.existing(link.table()).foreignKeys().contains(link.key())) {
                needsIndex.accept(link.table(), columns(link.table(), link.key().columns()));
            }
        }
        unlinked.forEach(link -> sql.addForeignKey(
                link.table().sql(),
                schema.spelt(link.key().name()),
                definitionOf(link.table(), link.key()),
                false,
                true));
    }
}
