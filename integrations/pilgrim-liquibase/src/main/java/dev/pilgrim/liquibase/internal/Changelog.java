package dev.pilgrim.liquibase.internal;

import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner.Source;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset;
import dev.pilgrim.internal.tools.liquibase.RenderedChangeset.Attribute;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import liquibase.ChecksumVersion;
import liquibase.ContextExpression;
import liquibase.Contexts;
import liquibase.LabelExpression;
import liquibase.Liquibase;
import liquibase.Scope;
import liquibase.UpdateSummaryEnum;
import liquibase.UpdateSummaryOutputEnum;
import liquibase.change.Change;
import liquibase.change.core.EmptyChange;
import liquibase.change.core.ExecuteShellCommandChange;
import liquibase.changelog.ChangeSet;
import liquibase.changelog.DatabaseChangeLog;
import liquibase.changelog.filter.ContextChangeSetFilter;
import liquibase.changelog.filter.DbmsChangeSetFilter;
import liquibase.changelog.filter.IgnoreChangeSetFilter;
import liquibase.changelog.filter.LabelChangeSetFilter;
import liquibase.database.Database;
import liquibase.exception.LiquibaseException;
import liquibase.exception.UnexpectedLiquibaseException;
import liquibase.parser.ChangeLogParserFactory;
import liquibase.precondition.core.PreconditionContainer;
import liquibase.resource.ResourceAccessor;
import liquibase.sql.visitor.SqlVisitor;
import org.jspecify.annotations.Nullable;

/** A parsed changelog. Changes that would run the user's code or another program are replaced by empty changes. */
final class Changelog {
    /** A context that is always active. With no context at all, Liquibase would run every changeset. */
    private static final String NONE = "pilgrim_no_context";

    private final DatabaseChangeLog log;
    private final RecordingParameters parameters;
    private final Database database;
    private final Contexts contexts;
    private final IdentityHashMap<Change, String> code = new IdentityHashMap<>();

    private Changelog(DatabaseChangeLog log, RecordingParameters parameters, Database database, Contexts contexts) {
        this.log = log;
        this.parameters = parameters;
        this.database = database;
        this.contexts = contexts;
    }

    static Changelog parse(Source source, Set<String> active, Database database, Map<String, String> values)
            throws Exception {
        RecordingParameters parameters = new RecordingParameters(database, values);
        parameters.setContexts(contexts(active));
        parameters.setLabels(new LabelExpression());
        ResourceAccessor files = Scope.getCurrentScope().getResourceAccessor();
        DatabaseChangeLog log = UnloadedCustomChange.inPlaceDuring(() -> ChangeLogParserFactory.getInstance()
                .getParser(source.changelog(), files)
                .parse(source.changelog(), parameters, files));
        Changelog changelog = new Changelog(log, parameters, database, contexts(active));
        for (ChangeSet changeSet : log.getChangeSets()) {
            parameters.contexts.addAll(
                    namesIn(changeSet.getSqlVisitors().stream().map(SqlVisitor::getContextFilter)));
            changelog.takeCodeOutOf(changeSet);
        }
        return changelog;
    }

    private static Contexts contexts(Set<String> active) {
        return new Contexts(Stream.concat(active.stream(), Stream.of(NONE)).toList());
    }

    private void takeCodeOutOf(ChangeSet changeSet) {
        List<Change> changes = new ArrayList<>(changeSet.getChanges());
        String program =
                changeSet.getRunWith() == null || changeSet.getRunWith().matches("(?i)|jdbc")
                        ? null
                        : changeSet.getRunWith();
        changeSet.setRunWith(null);
        changeSet.removeAllChanges(changes);
        for (Change change : changes) {
            String name = program != null ? nameOf(change) + " with runWith=" + program : codeIn(change);
            Change kept = name == null ? change : new EmptyChange();
            if (name != null) {
                code.put(kept, name);
            }
            changeSet.addChange(kept);
        }
    }

    private static @Nullable String codeIn(Change change) {
        return change instanceof UnloadedCustomChange custom
                ? UnloadedCustomChange.NAME + " " + custom.className()
                : change instanceof ExecuteShellCommandChange command
                        ? "executeCommand " + command.getExecutable()
                        : null;
    }

    static boolean hasCodeInRollback(ChangeSet changeSet) {
        return changeSet.getRollback().getChanges().stream().anyMatch(change -> codeIn(change) != null);
    }

    boolean isCode(Change change) {
        return code.containsKey(change);
    }

    String nameOf(Change change) {
        return code.getOrDefault(change, change.getSerializedObjectName());
    }

    void update(@Nullable UpdateRecorder listener) throws LiquibaseException {
        // The Liquibase object is not closed, since that would close the connection.
        Liquibase liquibase = new Liquibase(log, Scope.getCurrentScope().getResourceAccessor(), database);
        liquibase.setChangeExecListener(listener);
        liquibase.setShowSummary(UpdateSummaryEnum.OFF);
        liquibase.setShowSummaryOutput(UpdateSummaryOutputEnum.LOG);
        liquibase.update(contexts, new LabelExpression());
    }

    /**
     * Applies a run's context and dbms filters to the changeset. They remove each modifySql that is not for this run.
     */
    void filterAsForRun(ChangeSet changeSet) {
        new ContextChangeSetFilter(contexts).accepts(changeSet);
        new DbmsChangeSetFilter(database).accepts(changeSet);
    }

    RecordingParameters parameters() {
        return parameters;
    }

    boolean hasPreconditions() {
        return !PreconditionDescriber.inWords(log.getPreconditions()).isEmpty();
    }

    /** Returns all changesets. Those for other kinds of database come last. */
    List<ChangeSet> all() {
        return Stream.concat(log.getChangeSets().stream(), log.getSkippedChangeSets().stream())
                .toList();
    }

    RenderedChangeset describe(ChangeSet changeSet, KeptPlaceholders placeholders) {
        Map<Attribute, Boolean> attributes = Map.of(
                Attribute.NO_TRANSACTION, !changeSet.isRunInTransaction(),
                Attribute.RUN_ON_CHANGE, changeSet.shouldRunOnChange(),
                Attribute.RUN_ALWAYS, changeSet.shouldAlwaysRun(),
                Attribute.MAY_FAIL, Boolean.FALSE.equals(changeSet.getFailOnError()),
                Attribute.PRECONDITION,
                        PreconditionDescriber.lookAtDatabase(changeSet.getPreconditions())
                                && changeSet.getPreconditions().getOnFail() != PreconditionContainer.FailOption.WARN);
        boolean repeats = (changeSet.shouldRunOnChange() || changeSet.shouldAlwaysRun())
                && changeSet.getChanges().stream().noneMatch(this::isCode);
        return new RenderedChangeset(
                idOf(changeSet),
                placeholders.text(changeSet, any -> Objects.toString(any.getComments(), "")),
                placeholders.text(changeSet, any -> PreconditionDescriber.inWords(any.getPreconditions())),
                conditionOf(changeSet, placeholders),
                attributes.keySet().stream().filter(attributes::get).collect(Collectors.toSet()),
                leftOut(changeSet),
                Objects.toString(changeSet.buildFullLabels(), ""),
                repeats && leftOut(changeSet).isEmpty() ? checksums(changeSet) : List.of(),
                namesIn(Stream.concat(
                        Stream.of(changeSet.getContextFilter()), changeSet.getInheritableContextFilter().stream())),
                active -> runsUnder(changeSet, active),
                null);
    }

    /** Returns the option that decides the changeset's preconditions when its script runs, or "" if none can. */
    String conditionOf(ChangeSet changeSet, KeptPlaceholders placeholders) {
        boolean isOneScript = !changeSet.shouldRunOnChange()
                && !changeSet.shouldAlwaysRun()
                && changeSet.getChanges().stream().noneMatch(this::isCode);
        boolean hasPlaceholder = placeholders
                .text(changeSet, any -> PreconditionDescriber.inWords(any.getPreconditions()))
                .contains("${");
        return isOneScript && !hasPlaceholder
                ? Objects.toString(new PreconditionTranslator(database).translate(changeSet.getPreconditions()), "")
                : "";
    }

    private static boolean runsUnder(ChangeSet changeSet, Set<String> active) {
        try {
            return new ContextChangeSetFilter(contexts(active))
                    .accepts(changeSet)
                    .isAccepted();
        } catch (UnexpectedLiquibaseException e) {
            throw Effect.NOTHING_WRITTEN.failure(
                    "Liquibase cannot read the context of " + idOf(changeSet) + ": " + e.getMessage() + ".",
                    "Correct it.");
        }
    }

    static String idOf(ChangeSet changeSet) {
        return DatabaseChangeLog.normalizePath(changeSet.getFilePath()) + "::" + changeSet.getId() + "::"
                + changeSet.getAuthor();
    }

    private String leftOut(ChangeSet changeSet) {
        if (!new DbmsChangeSetFilter(database).accepts(changeSet).isAccepted()) {
            return "its dbms is " + String.join(", ", new TreeSet<>(changeSet.getDbmsSet()));
        } else if (!new IgnoreChangeSetFilter().accepts(changeSet).isAccepted()) {
            return "it is set to be ignored";
        }
        return new LabelChangeSetFilter(new LabelExpression())
                        .accepts(changeSet)
                        .isAccepted()
                ? ""
                : "it needs a label filter";
    }

    /**
     * Returns the changeset's checksum in each version of the algorithm, since another Liquibase version may have
     * written the history table.
     */
    private static List<String> checksums(ChangeSet changeSet) {
        List<String> checksums = new ArrayList<>();
        for (ChecksumVersion version :
                new LinkedHashSet<>(List.of(ChecksumVersion.V8, ChecksumVersion.V9, ChecksumVersion.latest()))) {
            changeSet.clearCheckSum();
            checksums.add(changeSet.generateCheckSum(version).toString());
        }
        return checksums;
    }

    static List<String> namesIn(Stream<@Nullable ContextExpression> expressions) {
        return expressions
                .flatMap(expression -> expression == null ? Stream.empty() : expression.getContexts().stream())
                .flatMap(text -> Stream.of(text.toLowerCase(Locale.ROOT).split("[,()]|\\s(and|or)\\s", -1)))
                .map(word -> word.replaceFirst("^([\\s!@]|not(\\s|$))+", "").strip())
                .filter(word -> !word.isEmpty())
                .distinct()
                .sorted()
                .toList();
    }
}
