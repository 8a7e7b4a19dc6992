package dev.pilgrim.internal.tools.dump;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.DumpOptions;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.guard.ApplicationSchema;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.UnrecordedScript;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.run.supervision.TimeLimitedRead;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.findings.ToolFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Dumps the schema and the history rows to one file, and loads such a file. The same schema always gives the same file.
 */
public final class SchemaFile {

    private SchemaFile() {}

    public static void dump(Configuration configuration, Path file) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true)) {
            MigrationStatus status = database.status().read();
            new ProblemReport().unfinished(status).halfMade(status).throwIfAny();
            Session session = database.session();
            String table = session.schemas().historyTableInDump();
            ClientScriptSyntax client = session.client();
            boolean hasAllSchemas = session.schemas().nestsSchemas()
                    && configuration.schema() == null
                    && !session.inventory().connectionNamesSchema();
            DumpCoverage dumped = new DumpCoverage(
                    session,
                    hasAllSchemas
                            ? List.of()
                            : session.schemas().nestsSchemas() && configuration.schema() != null
                                    ? configuration
                                            .location()
                                            .namedSchemas(session.location().schema())
                                    : List.of(session.location().schema()),
                    configuration.tools().grants());
            boolean altersDatabase = dumped.review(status.entries(ScriptState.APPLIED).stream()
                    .filter(entry -> entry.role() == ScriptRole.VERSIONED)
                    .map(entry -> database.catalog().find(entry.script()))
                    .filter(Objects::nonNull)
                    .toList());
            // The history comes last, so that a load that fails halfway leaves no history. Its rows leave out who
            // applied a script and when.
            StringBuilder text = new StringBuilder(SchemaText.HEADER + "\n\n")
                    .append(TimeLimitedRead.<String>run(
                            session,
                            configuration,
                            watchdog -> session.schemas()
                                    .dump(new DumpOptions(
                                            configuration.connector().address(),
                                            configuration.tools().grants(),
                                            altersDatabase,
                                            configuration.limits().lockTimeout(),
                                            () -> watchdog.reason() != null))))
                    .append('\n');
            text.append(client.command(database.history().portableDefinition(table)))
                    .append(client.begin());
            HistoryWriter historyWriter = HistoryWriter.anonymous(session, table, "dump");
            Path draft = draftOf(file);
            try (Writer out = Files.newBufferedWriter(draft)) {
                out.append(text);
                int order = 0;
                for (StatusEntry entry : status.entries()) {
                    HistoryRow row = entry.row();
                    if (row != null && !hasToRunAgain(entry, database, dumped)) {
                        HistoryRow numbered = new HistoryRow(
                                ++order,
                                row.script(),
                                row.kind(),
                                row.checksum(),
                                RowState.APPLIED,
                                "",
                                Progress.NONE,
                                "",
                                "",
                                0,
                                "dump");
                        out.write(client.command(historyWriter.insertApplied(numbered, null), table));
                    }
                }
                out.write(client.commit());
                out.close();
                Files.move(draft, file.toAbsolutePath(), StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new PilgrimException("Cannot write " + file + ": " + e, "Check the folder and its permissions.", e);
        } catch (SQLException e) {
            // Checks for cancellation first, since a signal to the whole process group may have ended the dump program.
            configuration.call().check();
            throw ToolFailure.failure(configuration, "The dump", e);
        }
    }

    /**
     * Returns whether this is a repeatable script whose effects are not all in the dump. Its history row is then left
     * out, so that the next run applies it.
     */
    private static boolean hasToRunAgain(StatusEntry entry, OpenDatabase database, DumpCoverage dumped) {
        Script script =
                entry.role() == ScriptRole.VERSIONED ? null : database.catalog().find(entry.script());
        return script != null && !dumped.holdsAllOf(script);
    }

    /**
     * Returns the temporary file that is written first and then replaces {@code file}. Refuses to replace a file that
     * Pilgrim did not write.
     */
    private static Path draftOf(Path file) throws IOException {
        Path target = file.toAbsolutePath();
        if (Files.exists(target) && Files.size(target) > 0) {
            try (Stream<String> lines = Files.lines(target, ISO_8859_1)) {
                if (lines.noneMatch(line -> line.contains(SchemaText.HEADER))) {
                    throw new PilgrimException(
                            file + " was not written by Pilgrim, and is left as it is.",
                            "Choose another `schema-file`, or move that file away.");
                }
            } catch (UncheckedIOException e) {
                throw requireNonNull(e.getCause());
            }
        }
        Files.createDirectories(requireNonNull(target.getParent()));
        return target.resolveSibling("." + target.getFileName() + ".new");
    }

    public static void load(Configuration configuration, Path file) {
        SchemaText text = new SchemaText(file);
        String history = text.historyTable();
        Script script = Script.unlisted(file.toString(), text, Map.of());
        try (OpenDatabase database = OpenDatabase.open(configuration, new MigrationSet(List.of()), false)) {
            LoggerFactory.getLogger(SchemaFile.class)
                    .info("Loading into {}", database.borrowed().target());
            requireSamePlace(database, file, history, script);
            Set<String> fixtures = new HashSet<>(database.session().schemas().fixtures());
            fixtures.add("schema " + database.session().location().historySchema());
            configuration.location().otherSchemas().forEach(schema -> fixtures.add("schema " + schema));
            String object = database.history().exists()
                    ? "a history"
                    : ApplicationSchema.anyObjectBut(fixtures, database.session());
            if (object != null) {
                throw NOTHING_CHANGED.failure(
                        "The database is not empty: it has " + object + ".", "Load into an empty database.");
            }
            UnrecordedScript.load(database, script);
        } catch (SQLException e) {
            throw ToolFailure.failure(configuration, "The load", e);
        }
        if (!configuration.sources().rules().writtenTable().isEmpty()) {
            fillOldToolsTable(configuration);
        }
    }

    /**
     * Refuses a dump from another schema or history table. The dump names both in its SQL, so loading would fill those
     * whatever the settings say.
     */
    private static void requireSamePlace(OpenDatabase database, Path file, String history, Script script)
            throws SQLException {
        Session session = database.session();
        String wanted = session.schemas().historyTableInDump();
        boolean named = database.configuration().location().schemaOfHistory() != null
                || session.inventory().connectionNamesSchema();
        List<String> schemas = new CreatedObjects(List.of(script), session)
                .all().stream()
                        .filter(made -> made.kind() == ObjectKind.TABLE
                                && !made.schema().isEmpty())
                        .map(CreatedObject::schema)
                        .distinct()
                        .toList();
        boolean otherSchema = named
                && !schemas.isEmpty()
                && schemas.stream().noneMatch(session.location().schema()::equalsIgnoreCase)
                && session.schemas().nestsSchemas();
        if (otherSchema
                || !(named
                        ? history.equals(wanted)
                        : history.endsWith(
                                session.names().quote(session.location().table())))) {
            throw NOTHING_CHANGED.failure(
                    file + " was dumped from another place: it would fill "
                            + Excerpt.line(otherSchema ? "the schema " + schemas.get(0) : history, 200) + ", and not "
                            + (otherSchema ? session.location().schema() : wanted) + ".",
                    Phrase.of(
                            "Load it with the `schema`, `history-schema` and `table` that it was dumped with, or fill this place with ",
                            Phrase.command("up"),
                            "."));
        }
    }

    /**
     * Fills the old tool's history table. The dump has that table without its rows, so that tool would run every script again.
     */
    private static void fillOldToolsTable(Configuration configuration) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquire();
            database.status().catchUp(new HistoryWriter(database.session()));
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
