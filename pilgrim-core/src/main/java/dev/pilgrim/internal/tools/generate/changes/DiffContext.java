package dev.pilgrim.internal.tools.generate.changes;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import dev.pilgrim.internal.tools.generate.facts.SqlType;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The state of one round of planning. {@code wanted} has the entities' facts. {@code before} has the snapshot's facts,
 * and changes as renames and drops are planned.
 */
public final class DiffContext {
    final FactSet wanted;
    final FactSet before;
    final ReplayedSchema schema;
    public final AlterWriter sql;
    final PromptSession prompts;
    final boolean isFirstUse;

    private final Splitter.Lexers lexers;
    private final Set<String> newNames = new HashSet<>();

    public DiffContext(FactSet wanted, FactSet before, boolean isFirstUse, Session session, PromptSession prompts)
            throws SQLException {
        this.wanted = wanted;
        this.before = before;
        this.isFirstUse = isFirstUse;
        this.prompts = prompts;
        this.lexers = session;
        this.sql = requireNonNull(session.schemas().alterWriter());
        this.schema = new ReplayedSchema(
                session,
                Stream.concat(
                                wanted.all(FactKind.CHECK).stream(),
                                before.all(FactKind.CHECK).stream().filter(old -> !wanted.hasFormOf(old)))
                        .toList());
    }

    TokenRange spanOf(String text) {
        return TokenRange.of(Tokens.of(text, lexers));
    }

    SqlType typeOf(String text) {
        return SqlType.of(text, lexers, sql.hasShortText());
    }

    KeyReference referenceOf(Fact key) {
        return KeyReference.of(key, lexers);
    }

    /** Returns whether the schema lacks the fact's owner or one of its columns. */
    public boolean isOfSomethingNew(Fact fact) {
        SqlName owner = fact.owner();
        return !schema.isView(owner)
                && ((schema.table(owner) == null && schema.sequence(owner) == null && schema.enumType(owner) == null)
                        || fact.columns().stream().anyMatch(column -> schema.column(owner, column) == null));
    }

    /**
     * Returns a free name for a constraint, index or trigger: the name that the entity gives, or else one in the style
     * of PostgreSQL's default names.
     */
    String nameFor(Fact fact, String ending) {
        Set<String> taken = schema.takenNames();
        if (!fact.givenName().isEmpty()
                && !taken.contains(SqlName.keyOf(fact.givenName()))
                && newNames.add(SqlName.keyOf(fact.givenName()))) {
            return fact.givenName();
        }
        String stem = Stream.concat(
                        Stream.of(fact.owner().bareKey()),
                        fact.kind() == FactKind.PRIMARY_KEY
                                ? Stream.empty()
                                : fact.columns().stream().map(SqlName::key))
                .collect(Collectors.joining("_"))
                .replaceAll("[^a-z0-9_]", "_")
                .replaceFirst("^(?=\\d)", "_");
        // Shortens the stem so that the name has at most 63 characters, including the ending and the suffix of a MySQL
        // trigger.
        stem = stem.substring(0, Math.min(stem.length(), 52 - ending.length())) + "_" + ending;
        String name = stem;
        for (int number = 1; taken.contains(name) || !newNames.add(name); number++) {
            name = stem + number;
        }
        return name;
    }

    /**
     * Returns whether a rename trigger keeps the column equal to its former column. Such a column cannot get its
     * default yet, since the default would overwrite the former column's value.
     */
    public boolean isKeptEqual(SqlName table, SqlName column) {
        return before.of(table, FactKind.TRIGGER).stream()
                .anyMatch(trigger ->
                        trigger.trigger().isForRename() && trigger.column().equals(column));
    }

    /**
     * Returns whether the column may change. Records a refusal and returns false while the previous release uses the
     * column or its table under another name.
     */
    boolean isFreeToChange(SqlName table, SqlName column, boolean mindsViews) {
        Stream<String> triggers = before.of(table, FactKind.TRIGGER).stream()
                .filter(trigger ->
                        trigger.trigger().isForRename() && trigger.columns().contains(column))
                .map(trigger -> table + "." + trigger.columns().get(1));
        Stream<String> views = before.of(table, FactKind.RENAMED).stream()
                .filter(rename -> mindsViews && rename.columns().isEmpty())
                .map(rename -> Fact.of(FactKind.HELD, new SqlName(rename.detail()), "view"))
                .filter(before::hasFormOf)
                .map(Fact::label);
        List<String> held = Stream.concat(triggers, views).toList();
        held.forEach(label -> refuseUntilDropped(table + "." + column, label));
        return held.isEmpty();
    }

    void refuseUntilDropped(String subject, String held) {
        prompts.refuse(
                "held-back",
                subject,
                "it cannot change while " + held + " is there for an earlier release",
                Phrase.of(
                        "Once that release has stopped, add ",
                        Phrase.flag("drop"),
                        "=" + held + ". If the rename is not released yet, delete its scripts and generate again."));
    }

    void hold(Fact held, String reason) {
        if (!before.hasFormOf(held)) {
            before.add(held);
            prompts.note(
                    "held-back",
                    held.label(),
                    reason,
                    Phrase.of(
                            "Once no release needs it, generate with ", Phrase.flag("drop"), "=" + held.label() + "."));
        }
    }
}
