package dev.pilgrim.internal.tools.authoring;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.flyway.FlywayRewrites;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Placement;
import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptHeader;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Planner;
import dev.pilgrim.internal.plan.RunPolicy;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusCalculator;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.command.StatusCommand;
import dev.pilgrim.internal.run.database.ScriptFileReader;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.parser.BatchParser;
import dev.pilgrim.internal.sql.text.TextException;
import dev.pilgrim.internal.tools.replay.SquashCheck;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes a squash: one script with all the statements of a range of scripts. Each old script keeps its own transaction
 * in the squash.
 */
public final class Squasher {
    private static final Logger LOG = LoggerFactory.getLogger(Squasher.class);

    private final Dialect dialect;
    private final Sources sources;
    private final List<Script> scripts = new ArrayList<>();
    private final Set<Boolean> placeholderUses = new HashSet<>();

    private Squasher(Dialect dialect, Sources sources) {
        this.dialect = dialect;
        this.sources = sources;
    }

    public static Path squash(Configuration configuration, String last) {
        ScriptLoader loader = new ScriptLoader(configuration, null);
        Dialect dialect = loader.dialect();
        MigrationSet catalog = loader.catalog().writtenIn(dialect.schemaSyntax());
        if (configuration.connector().hasDatabase()) {
            new ProblemReport()
                    .absentClasses(StatusCommand.run(configuration, null))
                    .throwIfAny();
        }
        Squasher squasher = new Squasher(dialect, configuration.sources());
        squasher.choose(catalog, ScriptFileReader.statesOf(catalog, configuration.sources(), dialect), last);
        Path draft = squasher.draft();
        try {
            SquashCheck.require(
                    configuration,
                    dialect,
                    squasher.scripts,
                    Script.ofFile("the squash", draft, configuration.sources().placeholders()));
            return NewScript.write(configuration.sources(), loader.vendor(), "Squash", out -> {
                try (Reader in = Files.newBufferedReader(draft)) {
                    in.transferTo(out);
                }
            });
        } finally {
            draft.toFile().delete();
        }
    }

    private Path draft() {
        try {
            Path file = Files.createTempFile("pilgrim-squash", ".sql");
            try (Writer out = Files.newBufferedWriter(file)) {
                write(out);
            } catch (IOException | RuntimeException e) {
                Files.delete(file);
                throw e;
            }
            return file;
        } catch (IOException e) {
            throw new PilgrimException("Cannot write a temporary file: " + e, "Check java.io.tmpdir.", e);
        }
    }

    /**
     * Selects the scripts that a new database would run, up to {@code last}. A script that is only for some
     * environments is left out.
     */
    private void choose(MigrationSet catalog, StatusCalculator states, String last) {
        ProblemReport problems = new ProblemReport();

        for (StatusEntry entry : Planner.plan(
                        states.given(List.of()), states, Goal.up(last), RunPolicy.lenient(), List.of())
                .entries()) {
            Script script = requireNonNull(catalog.find(entry.script()));
            TranslatedScript draft = script.draft();
            if (entry.role() != ScriptRole.VERSIONED) {
                throw NOTHING_WRITTEN.failure(last + " is repeatable.", "Name a script that runs once.");
            }
            if (!script.header().placement().env().areAll()) {
                continue;
            }
            if (FlywayRewrites.reportObstacleToSquash(script, sources, dialect, problems)) {
                continue;
            }
            if (script.isCode() || script.header().placement().needsJava()) {
                problems.add(
                        script.id() + " is a Java migration, and has no SQL", "Squash up to the script before it.");
            } else if (isSkippable(script)) {
                problems.add(script.id() + " runs only under a condition", "Squash up to the script before it.");
            } else if (draft != null
                    && !sources.placeholders()
                            .keySet()
                            .containsAll(draft.placeholders().keySet())) {
                problems.add(script.id() + " defines placeholders of its own", "Configure them as placeholders.");
            } else {
                Script written = Objects.requireNonNullElse(script.splitAsWritten(), script);
                scripts.add(written);
                notePlaceholders(written, problems);
            }
        }
        if (placeholderUses.size() > 1) {
            problems.add(
                    "some scripts use placeholders, and others hold ${...} under placeholders:false",
                    "Squash up to a script before the second kind.");
        }
        if (scripts.size() < 2 && problems.isEmpty()) {
            problems.add("there are not two scripts up to " + last, "Name a later script.");
        }
        problems.throwIfAny();
        List<String> ids = catalog.scripts().stream().map(Script::id).toList();
        catalog.scripts().stream()
                .limit(ids.indexOf(scripts.get(scripts.size() - 1).id()))
                .filter(script -> !script.header().placement().env().areAll())
                .forEach(script -> LOG.warn(
                        "{} is left out, since it is not for every environment. It will run after the squash.",
                        script.id()));
    }

    private void notePlaceholders(Script script, ProblemReport problems) {
        for (Direction direction : Direction.values()) {
            boolean replaces =
                    script.outline(dialect).section(direction).options().placeholders();
            try (SectionReader reader = script.open(direction, dialect)) {
                for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                    if (statement.written().contains("${")) {
                        placeholderUses.add(replaces);
                    }
                    if (replaces && statement.written().contains("${flyway:")) {
                        problems.add(
                                script.id() + " uses a placeholder of Flyway's", "Squash up to the script before it.");
                    }
                }
            }
        }
    }

    private void write(Writer out) throws IOException {
        List<List<String>> replaced = replaced();
        out.write(
                "-- Written by `pilgrim squash`. The list tells which databases have all of it already: leave it as it is.\n");
        for (List<String> names : replaced) {
            out.write(ScriptHeader.REPLACED
                    + names.stream().map(Placement::encode).collect(Collectors.joining(" ")) + "\n");
        }
        for (Map.Entry<String, List<String>> script : checksums().entrySet()) {
            out.write(ScriptHeader.CHECKSUM + Placement.encode(script.getKey()) + " "
                    + String.join(" ", script.getValue()) + "\n");
        }
        out.write("-- PILGRIM::UP replaces:" + Placement.encode(replaced.get(0).get(0)) + ".."
                + Placement.encode(replaced.get(replaced.size() - 1).get(0)) + options(Direction.UP) + conditions()
                + (placeholderUses.contains(false) ? " placeholders:false\n" : "\n"));
        for (Script script : scripts) {
            write(script, Direction.UP, out);
        }
        boolean irreversible =
                sections(Direction.DOWN).anyMatch(section -> section.options().irreversible());
        out.write("\n-- PILGRIM::DOWN" + (irreversible ? " irreversible" : options(Direction.DOWN)) + "\n");
        for (int i = scripts.size() - 1; i >= 0 && !irreversible; i--) {
            write(scripts.get(i), Direction.DOWN, out);
        }
    }

    /**
     * Returns, for each replaced script, the ids under which a history may list it. A script from an earlier squash may
     * be listed under its own id or under that squash's id.
     */
    private List<List<String>> replaced() {
        List<List<String>> replaced = new ArrayList<>();
        for (Script script : scripts) {
            ScriptOrigin origin = script.origin();
            List<String> own = Stream.of(script.id(), origin == null ? script.id() : origin.id())
                    .distinct()
                    .toList();
            ScriptHeader header = script.header();
            if (header.isSquash() && header.replaced().isEmpty()) {
                throw NOTHING_WRITTEN.failure(
                        script.id() + " is a squash that does not list its scripts.",
                        "Add a line `" + ScriptHeader.REPLACED + "ID` above its UP marker for each.");
            }
            (header.isSquash() ? header.replaced() : List.of(List.<String>of()))
                    .forEach(names -> replaced.add(
                            Stream.concat(names.stream(), own.stream()).toList()));
        }
        return replaced;
    }

    /**
     * Returns the checksums of the replaced scripts, by id. With them, a database that applied a different text still
     * shows drift after the old files are deleted.
     */
    private Map<String, List<String>> checksums() {
        Map<String, List<String>> checksums = new LinkedHashMap<>();
        for (Script script : scripts) {
            ScriptOrigin origin = script.origin();
            checksums.putAll(script.header().checksums());
            checksums.put(script.id(), List.of(script.checksum()));
            if (origin != null && !origin.id().equals(script.id())) {
                checksums.put(origin.id(), List.of(script.formerChecksum(), script.checksum()));
            }
        }
        return checksums;
    }

    private Stream<Section> sections(Direction direction) {
        return scripts.stream().map(script -> script.outline(dialect).section(direction));
    }

    private String options(Direction direction) {
        return sections(direction).allMatch(section -> section.options().transaction()) ? "" : " transaction:false";
    }

    /** Returns the squash's {@code needs} and {@code assumes} options, which combine those of all its scripts. */
    private String conditions() {
        List<Placement> placements =
                scripts.stream().map(script -> script.header().placement()).toList();
        String needs = placements.stream()
                .flatMap(placement -> placement.needs().stream())
                .distinct()
                .map(Placement::encode)
                .collect(Collectors.joining(","));
        return (needs.isEmpty() ? "" : " needs:" + needs)
                + (placements.stream().anyMatch(Placement::assumesNewDatabase) ? " assumes:new-database" : "");
    }

    private void write(Script script, Direction direction, Writer out) throws IOException {
        Section section = script.outline(dialect).section(direction);
        out.write("\n-- From " + script.id() + "\n");
        TransactionMode transactionMode = TransactionMode.of(script, section, true);
        Copy copy = new Copy(
                out,
                section.transactionBoundLine() == 0,
                section.options().placement().batch() != null);
        try (SectionReader reader = script.open(direction, dialect)) {
            (dialect.bracketsScripts() && section.statements() > 0
                            ? transactionMode
                            : transactionMode.statementByStatement())
                    .deliver(reader, copy);
        }
        // On PostgreSQL the session reset goes inside the script's transaction, since a pooler keeps only the
        // statements of one transaction on the same connection.
        String reset = section.setsState() || copy.maySetState ? dialect.resetCommands() : "";
        boolean inside = copy.end.length() > 0 && reset.contains(SqlStatement.RESET_ALL);
        out.write(inside ? "SET CONSTRAINTS ALL IMMEDIATE;\n" + reset + copy.end : copy.end + reset);
        if (section.setsState() && reset.isEmpty()) {
            throw NOTHING_WRITTEN.failure(
                    script.id() + " changes its connection, and in a squash that would last for the scripts after it.",
                    "Squash up to the script before it.");
        }
    }

    /** Writes a section's statements as a run would send them. */
    private final class Copy implements TransactionMode.Receiver<IOException> {
        private final Writer out;
        private final boolean mayCommit;
        private final boolean isBatch;
        private final StringBuilder end = new StringBuilder();
        private boolean maySetState;

        Copy(Writer out, boolean mayCommit, boolean isBatch) {
            this.isBatch = isBatch;
            this.out = out;
            this.mayCommit = mayCommit;
        }

        @Override
        public void alone(SqlStatement statement) throws IOException {
            // Procedural code and queries may call anything, so they may change the session. A run resets the
            // connection after them too.
            maySetState |= statement.has(StatementTrait.OPAQUE)
                    || statement.has(StatementTrait.COMPUTED_VARIABLE)
                    || statement.tokens().isAny(0, "SELECT", "WITH", "EXECUTE")
                    || statement.tokens().contains("SET_CONFIG");
            // A squash runs only on a database that has none of its scripts, where one statement can take all rows.
            String text = isBatch ? BatchParser.overAllRows(terminated(statement), dialect) : terminated(statement);
            out.write(text.repeat(statement.profile().repeats()));
            statement.writeData(out);
        }

        @Override
        public void begin() throws IOException {
            out.write("BEGIN;\n");
            end.insert(0, "COMMIT;\n");
        }

        @Override
        public void inTransaction(SqlStatement statement) throws IOException {
            alone(statement);
            // Commits after a new enum value. If the value is used in the same transaction, a normal run falls back to
            // single statements, but a squash cannot.
            if (statement.has(StatementTrait.ADDS_ENUM_VALUE) && mayCommit) {
                out.write("COMMIT;\nBEGIN;\n");
            }
        }

        @Override
        public void afterTransaction(SqlStatement statement) {
            end.append(terminated(statement));
        }
    }

    /**
     * Returns the statement with a semicolon if that splits correctly, and otherwise between PILGRIM::BEGIN and
     * PILGRIM::END.
     */
    private String terminated(SqlStatement statement) {
        String text = statement.written();
        try {
            if (statement.has(StatementTrait.INLINE_DATA)
                    || Splitter.split(text + ";\nx", 1, dialect).stream()
                            .map(SqlStatement::written)
                            .toList()
                            .equals(List.of(text, "x"))) {
                return text + ";\n";
            }
        } catch (TextException beyondTheLexer) {
            LOG.debug("Fencing {}", statement);
        }
        return "-- PILGRIM::BEGIN\n" + (text.contains("${") ? text : statement.sql()) + "\n-- PILGRIM::END\n";
    }

    private boolean isSkippable(Script script) {
        Precondition precondition = script.isReadable(dialect)
                ? script.outline(dialect).section(Direction.UP).options().precondition()
                : null;
        return precondition != null && precondition.skips();
    }
}
