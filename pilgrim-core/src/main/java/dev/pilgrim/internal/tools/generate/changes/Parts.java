package dev.pilgrim.internal.tools.generate.changes;

import dev.pilgrim.internal.dialect.common.alter.Alterations;
import dev.pilgrim.internal.schema.Check;
import dev.pilgrim.internal.schema.ForeignKey;
import dev.pilgrim.internal.schema.Index;
import dev.pilgrim.internal.schema.Key;
import dev.pilgrim.internal.schema.Table;
import dev.pilgrim.internal.schema.Words;
import dev.pilgrim.internal.tools.generate.facts.Name;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Drops keys, indexes and checks by their real names, and keeps each foreign key working. */
final class Parts {
    private record Link(Name table, ForeignKey key) {}

    private final Situation situation;
    private final Replayed schema;
    private final Alterations sql;
    private final Set<Link> unlinked = new LinkedHashSet<>();
    private final Set<Link> withoutIndex = new LinkedHashSet<>();

    Parts(Situation situation) {
        this.situation = situation;
        this.schema = situation.schema;
        this.sql = situation.sql;
    }

    /** As the entities spell them, where they have them. */
    private List<Name> columns(Name table, List<String> stored) {
        return schema.spelt(stored).stream()
                .map(name -> Stream.of(situation.wanted, situation.before)
                        .flatMap(facts -> facts.columnsOf(table).stream())
                        .filter(name::equals)
                        .findFirst()
                        .orElse(name))
                .toList();
    }

    private String definitionOf(Name table, ForeignKey key) {
        return schema.referenceOf(key).definitionFor(columns(table, key.columns()));
    }

    void drop(Name table, Check check) {
        schema.existing(table).checks().remove(check);
        sql.unlink(
                table.sql(),
                schema.spelt(check.name()),
                Words.of("CHECK (" + check.expression() + ")", check.options()));
    }

    void drop(Name table, ForeignKey key) {
        unlinkForNow(table, key);
        unlinked.remove(new Link(table, key));
        schema.existing(table).foreignKeys().remove(key);
    }

    void drop(Name table, Key key) {
        schema.existing(table).keys().remove(key);
        release(table, Name.all(key.columns()), key.isPrimary() || !sql.hasTriggers());
        List<String> columns = Name.sqlOf(columns(table, key.columns()));
        if (key.isPrimary()) {
            sql.unlink(table.sql(), schema.spelt(key.name()), "PRIMARY KEY " + Alterations.list(columns));
        } else {
            sql.dropUnique(table.sql(), schema.spelt(key.name()), columns);
        }
    }

    void drop(Name table, Index index) {
        schema.existing(table).indexes().remove(index);
        release(table, schema.columnsOf(index), !sql.hasTriggers());
        sql.dropIndex(table.sql(), schema.spelt(index.name()), index);
    }

    /** @param unlinks whether a foreign key has to let go of the index, and cannot change over to its successor */
    private void release(Name table, List<Name> indexed, boolean unlinks) {
        for (ForeignKey key : List.copyOf(schema.existing(table).foreignKeys())) {
            if (Replayed.startsWith(indexed, Name.all(key.columns()))) {
                withoutIndex.add(new Link(table, key));
                if (unlinks && sql.foreignKeysHoldIndexes()) {
                    unlinkForNow(table, key);
                }
            }
        }
    }

    /** Those at either end of this column. */
    void unlinkAround(Name table, Name column) {
        for (Table child : schema.tables()) {
            Name name = schema.nameOf(child.name());
            for (ForeignKey key : List.copyOf(child.foreignKeys())) {
                if ((name.equals(table) && Name.all(key.columns()).contains(column))
                        || (schema.nameOf(key.parent()).equals(table)
                                && Name.all(key.parentColumns()).contains(column))) {
                    unlinkForNow(name, key);
                }
            }
        }
    }

    private void unlinkForNow(Name table, ForeignKey key) {
        if (unlinked.add(new Link(table, key))) {
            sql.unlink(table.sql(), schema.spelt(key.name()), definitionOf(table, key));
        }
    }

    /** Adds the keys that were only in the way, and names the columns of those that have lost an index. */
    void relink(BiConsumer<Name, List<Name>> needsIndex) {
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
