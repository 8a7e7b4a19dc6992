package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.EnumModel;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.generate.facts.AllowedValues;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import dev.pilgrim.internal.tools.generate.facts.SqlType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the schema fulfils a fact. It compares by meaning: keys match by their columns, and a wider type is
 * fine.
 */
record SchemaMatcher(DiffContext diff) {
    /**
     * A way in which the schema fails to fulfil a fact.
     *
     * @param breaks true if valid entities cannot be saved or read, false if only a guarantee is missing
     */
    record Misfit(String reason, boolean breaks) {}

    private static @Nullable Misfit unless(boolean fits, String reason, boolean breaks) {
        return fits ? null : new Misfit(reason, breaks);
    }

    /**
     * Returns how the schema fails to fulfil the fact, or null if it does fulfil it. The fact's owner and columns must
     * exist.
     */
    @Nullable
    Misfit of(Fact fact) {
        ReplayedSchema schema = diff.schema;
        if (fact.kind() == FactKind.OTHER) {
            return unless(
                    schema.isView(fact.owner()) || schema.hasOther(fact.owner().bareKey()),
                    "the entities need `" + Excerpt.line(fact.detail(), 200) + "`",
                    true);
        } else if (schema.isView(fact.owner())) {
            return unless(
                    fact.kind() != FactKind.COLUMN || schema.viewHas(fact.owner(), fact.column()),
                    "the view has no such column",
                    true);
        }
        SqlName table = fact.owner();
        return switch (fact.kind()) {
            case COLUMN, REQUIRED, DEFAULT, IDENTITY, GENERATED, ZERO ->
                ofColumn(fact, requireNonNull(schema.column(table, fact.column())));
            case VALUES, RANGE -> ofLimits(fact);
            case UNMAPPED -> new Misfit("it is required, has no default and no entity has it, so inserts fail", true);
            case CHECK ->
                unless(
                        schema.checkLike(fact) != null
                                || schema.existing(table).checks().stream()
                                        .anyMatch(check -> !check.name().isEmpty()
                                                && new SqlName(check.name()).equals(new SqlName(fact.givenName()))),
                        "it has no check `" + Excerpt.line(fact.detail(), 200) + "`",
                        false);
            case PRIMARY_KEY, UNIQUE ->
                unless(
                        schema.keyOn(table, fact.columns()) != null
                                || schema.uniqueIndexOn(table, fact.columns()) != null,
                        fact.kind() == FactKind.UNIQUE ? "it has no unique key" : "it is not the primary key",
                        false);
            case INDEX ->
                unless(
                        schema.indexLike(fact) != null
                                || schema.existing(table).keys().stream()
                                        .anyMatch(key -> ReplayedSchema.plain(String.join(",", key.columns()))
                                                .equals(ReplayedSchema.plain(fact.detail()))),
                        "it has no index",
                        false);
            case FOREIGN_KEY -> ofForeignKey(fact);
            case SEQUENCE -> {
                SequenceModel sequence = schema.sequence(table);
                String step = incrementOf(fact);
                // An increment of 1 in the entity fits any sequence, since Hibernate then fetches each value singly.
                yield sequence == null
                        ? null
                        : unless(
                                step.equals("1") || sequence.increment().equals(step),
                                "it counts by " + sequence.increment() + ", and the entity by " + step,
                                true);
            }
            case ENUM -> {
                List<String> lacking = lackingIn(fact);
                yield unless(lacking.isEmpty(), "it lacks " + String.join(", ", lacking), true);
            }
            default -> null;
        };
    }

    String incrementOf(Fact sequence) {
        String step = diff.spanOf(sequence.detail()).valueOf("INCREMENT", "BY");
        return step.isEmpty() ? "1" : step;
    }

    List<String> lackingIn(Fact enumType) {
        EnumModel type = diff.schema.enumType(enumType.owner());
        List<String> lacking = new ArrayList<>(AllowedValues.literalsIn(enumType.detail()));
        lacking.removeIf(literal -> type == null
                || type.labels().contains(diff.spanOf(literal).tokens().name(0)));
        return lacking;
    }

    private boolean hasChanged(Fact fact) {
        return diff.before.has(FactKind.COLUMN, fact.owner(), fact.column()) && !diff.before.hasExactly(fact);
    }

    private @Nullable Misfit ofColumn(Fact fact, ColumnModel column) {
        return switch (fact.kind()) {
            case COLUMN -> ofType(fact, column);
            case REQUIRED -> unless(column.isRequired(), "it allows NULL, and the entity does not", false);
            case ZERO ->
                unless(
                        column.isRequired()
                                || !hasChanged(fact)
                                || diff.wanted.has(FactKind.REQUIRED, fact.owner(), fact.column()),
                        "it may hold NULL, which its field cannot read",
                        true);
            case DEFAULT ->
                unless(
                        !hasChanged(fact)
                                || diff.isKeptEqual(fact.owner(), fact.column())
                                || valueOf(column.defaultValue()).equals(valueOf(fact.detail())),
                        "its default is not " + fact.detail(),
                        false);
            case IDENTITY ->
                unless(
                        !(column.identity() + column.defaultValue()).isEmpty(),
                        "the database does not number it, as the entity expects",
                        true);
            default ->
                unless(
                        !column.generation().isEmpty()
                                && (!hasChanged(fact)
                                        || ReplayedSchema.plain(fact.detail())
                                                .contains("as" + ReplayedSchema.plain(column.generation()))),
                        "it is not `" + Excerpt.line(fact.detail(), 200) + "`",
                        true);
        };
    }

    private static String valueOf(String sql) {
        return ReplayedSchema.plain(sql)
                .replaceFirst("^(now|localtimestamp|current_timestamp)\\d?$", "now")
                .replaceFirst("^(true|b1)$", "1")
                .replaceFirst("^(false|b0)$", "0")
                .replaceFirst("^(-?\\d+)\\.0*$", "$1");
    }

    private @Nullable Misfit ofType(Fact fact, ColumnModel column) {
        SqlType actual = diff.typeOf(column.type());
        SqlType wanted = diff.typeOf(fact.detail());
        String earlier = diff.before.detail(FactKind.COLUMN, fact.owner(), fact.column());
        SqlType former = earlier.isEmpty() ? wanted : diff.typeOf(earlier);
        boolean isResized = !former.holds(wanted) && wanted.family() != SqlType.Family.DECIMAL;
        boolean fits = (wanted.isUnstated() && !isResized) ? actual.suits(wanted) : actual.holds(wanted);
        // A column accepts timestamps with or without a time zone, but a switch would change the meaning of the stored
        // values.
        boolean changesZone = wanted.family() == SqlType.Family.TIMESTAMP
                && former.family() == wanted.family()
                && former.hasZone() != wanted.hasZone()
                && actual.hasZone() != wanted.hasZone();
        return unless(fits && !changesZone, "it is " + column.type() + ", and the entity needs " + fact.detail(), true);
    }

    private @Nullable Misfit ofLimits(Fact fact) {
        AllowedValues wanted = AllowedValues.of(fact);
        Collection<AllowedValues> limits =
                diff.schema.limitsOf(fact.owner(), fact.column()).values();
        for (AllowedValues limit : limits) {
            if (!limit.covers(wanted)) {
                return new Misfit(
                        "its check `" + Excerpt.line(limit.sql(), 200) + "` refuses values of the entity", true);
            }
        }
        // An enum column needs no check, unless an existing column has just become an enum.
        boolean isEnum = wanted.isList() || diff.wanted.has(FactKind.ORDINALS, fact.owner(), fact.column());
        boolean isBounded = limits.stream()
                        .anyMatch(
                                limit -> new AllowedValues(limit.column(), List.of(), wanted.low(), null).covers(limit))
                && limits.stream()
                        .anyMatch(limit ->
                                new AllowedValues(limit.column(), List.of(), null, wanted.high()).covers(limit));
        boolean isLimited = isEnum
                ? (!limits.isEmpty() || !hasChanged(fact) || diff.before.hasFormOf(fact) || isOfEnumType(fact))
                : isBounded;
        return unless(isLimited, "it has no check `" + Excerpt.line(wanted.sql(), 200) + "`", false);
    }

    /** Whether the column's type itself lists the values. */
    boolean isOfEnumType(Fact values) {
        String type = diff.wanted.detail(FactKind.COLUMN, values.owner(), values.column());
        SqlType.Family family = diff.typeOf(type).family();
        return family == SqlType.Family.ENUM || family == SqlType.Family.OTHER;
    }

    private @Nullable Misfit ofForeignKey(Fact fact) {
        KeyReference wanted = diff.referenceOf(fact);
        Fact earlier = diff.before.formOf(fact);
        boolean statesAction = !wanted.onDelete().isEmpty()
                || (earlier != null && !diff.referenceOf(earlier).onDelete().isEmpty());
        return unless(
                diff.schema.isView(wanted.parent())
                        || diff.schema.foreignKeysOn(fact.owner(), fact.columns()).stream()
                                .map(diff.schema::referenceOf)
                                .anyMatch(actual -> actual.parent().equals(wanted.parent())
                                        && (!statesAction || actual.onDelete().equals(wanted.onDelete()))),
                "it has no foreign key to " + wanted.parent()
                        + (wanted.rest().isEmpty() ? "" : " with " + wanted.rest()),
                false);
    }
}
