package dev.pilgrim.internal.tools.replay;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.LeasedSession;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.dialect.common.sandbox.SandboxAnalyzer;
import dev.pilgrim.internal.guard.ApplicationSchema;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.command.MigrateCommand;
import dev.pilgrim.internal.run.command.SchemaCleaner;
import dev.pilgrim.internal.run.command.StatusCommand;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.connection.DatabaseAdmin;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.sql.SecretMasker;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An empty database to replay scripts on: a temporary file, or the database that the user names. Closing restores it to
 * the state in which it was found.
 */
final class ScratchDatabase implements AutoCloseable {
    private MigrationSet catalog;
    private final Path folder;
    private final boolean temporary;
    private Configuration configuration;
    private boolean created;
    private boolean isMarked;
    private boolean used;
    private @Nullable BorrowedConnection own;
    private @Nullable ScratchMark mark;
    private String firstSchema = "";
    private Set<String> fixtures = Set.of();
    private SchemaAccess.Imitation imitation = SchemaAccess.Imitation.NONE;

    private ScratchDatabase(Configuration configuration, MigrationSet catalog, Path folder, boolean temporary) {
        this.configuration = configuration;
        this.catalog = catalog;
        this.folder = folder;
        this.temporary = temporary;
    }

    /**
     * Opens a scratch database for the catalog's scripts.
     *
     * @param sections the sections of each script that will run, in order
     */
    static ScratchDatabase open(Configuration target, MigrationSet catalog, List<Direction> sections)
            throws SQLException {
        return open(target, catalog, sections, Map.of());
    }

    /**
     * Opens a scratch database that imitates the defaults of another database.
     *
     * @param defaults the defaults that the scripts should run under
     */
    static ScratchDatabase open(
            Configuration target, MigrationSet catalog, List<Direction> sections, Map<String, String> defaults)
            throws SQLException {
        target.call().check();
        String url = target.scratchUrl();
        Path folder = temporaryFolder();
        ScratchDatabase scratch = null;
        try {
            scratch = new ScratchDatabase(
                    target.onScratch(url == null ? temporaryUrl(target, folder) : url), catalog, folder, url == null);
            scratch.prepare(target, sections, defaults);
            return scratch;
        } catch (SQLException | RuntimeException e) {
            if (scratch != null) {
                scratch.close();
            }
            delete(folder);
            throw e;
        }
    }

    private static Path temporaryFolder() {
        try {
            return Files.createTempDirectory("pilgrim-scratch");
        } catch (IOException e) {
            throw new PilgrimException("Cannot make a temporary folder: " + e, "Check java.io.tmpdir.", e);
        }
    }

    private static String temporaryUrl(Configuration target, Path folder) throws SQLException {
        Dialect dialect = target.connector().dialect();
        String url = dialect == null || target.connector().hasDatabase() ? null : dialect.scratchUrl(folder);
        if (dialect == null || (target.connector().hasDatabase() && dialect.scratchUrl(folder) != null)) {
            try (BorrowedConnection borrowed =
                    target.connector().open(target.location().anywhere(), target.pooler(), true)) {
                url = borrowed.session().schemas().scratchUrl(folder);
            }
        }
        if (url == null) {
            throw new SettingsException(
                    "This needs an empty database to replay the scripts on.",
                    "Name one in `scratch-url`, which each named target has of its own. If it does not exist yet, it is created, and dropped afterwards.");
        }
        return url;
    }

    private void prepare(Configuration target, List<Direction> sections, Map<String, String> defaults)
            throws SQLException {
        if (configuration.connector().isSameAs(target.connector())) {
            throw ScratchServer.isTarget();
        }
        created = !temporary && ScratchServer.createIfAbsent(configuration);

        BorrowedConnection whole =
                configuration.connector().open(configuration.location().anywhere(), configuration.pooler(), false);
        own = whole;
        Session session = whole.session();
        ProtectedDatabases protectedDatabases =
                temporary ? new ProtectedDatabases("", "", Set.of(), false) : claim(target, session);
        String schema = configuration.schema();
        fixtures = new HashSet<>(session.schemas().fixtures());
        Set<String> allowed = new HashSet<>(fixtures);
        allowed.add("schema " + schema);
        String object = session.hasTable(
                        session.location().historySchema(), session.location().table())
                ? "a history"
                : ApplicationSchema.anyObjectBut(allowed, session);
        if (object != null) {
            throw notEmpty(object);
        }
        // Creates the schema that the URL may name, since an empty database lacks it.
        whole.createMissingSchemas();
        note(ScratchMark.Note.FIXTURE, fixtures);
        note(ScratchMark.Note.CREATED, created ? List.of("yes") : List.of());
        isMarked = true;
        imitation = session.schemas().imitate(defaults);
        note(ScratchMark.Note.UNDO, imitation.undo());
        configuration.connector().startingWith(String.join(";\n", imitation.settings()));
        ReplaySandbox sandbox = session.schemas().sandbox(protectedDatabases, folder);
        sandbox.reportTo(made -> note(ScratchMark.Note.MADE, List.of(made)));
        if (schema != null
                && !schema.equalsIgnoreCase(session.location().schema())
                && !(session.schemas().nestsSchemas() && session.inventory().schemaNamed(schema) != null)) {
            session.schemas().createScratchSchema(schema);
        }
        try (BorrowedConnection start =
                configuration.connector().open(configuration.location(), configuration.pooler(), false)) {
            firstSchema = start.session().location().schema();
            if (start.session().foundTable()) {
                throw notEmpty("a history");
            }
            catalog.writtenIn(start.session().schemaSyntax(start.dialect()));
            requireInside(sandbox.newAnalyzer(), start.session(), sections);
        }
        configuration = (session.schemas().nestsSchemas()
                        ? configuration.at(configuration.location().withHistoryIn(firstSchema))
                        : configuration)
                .behind(sandbox);
        used = true;
        addOldTable();
    }

    /**
     * Checks that the scratch database is not the target, locks it for this command, and cleans up after a killed
     * command. Returns the databases that the replay must not change.
     */
    private ProtectedDatabases claim(Configuration target, Session session) throws SQLException {
        ProtectedDatabases protectedDatabases = ScratchServer.protectedDatabases(target, configuration, session);
        if (!session.schemas().canDropAll() || session instanceof LeasedSession) {
            return protectedDatabases;
        }
        boolean isOurs = created;
        // Clears the flag until the lock is held, so that this command does not drop a database that another command is
        // using.
        created = false;
        mark = ScratchMark.lock(configuration);
        created = isOurs;
        if (!mark.isLeftOver()) {
            return protectedDatabases;
        }
        catalog.writtenIn(session.schemaSyntax(connection().dialect()));
        created = ScratchRecovery.remove(
                mark, configuration, catalog, session, () -> session.schemas().sandbox(protectedDatabases, folder));
        return ScratchServer.protectedDatabases(target, configuration, session);
    }

    private void note(ScratchMark.Note note, Collection<String> texts) {
        if (mark != null) {
            mark.add(note, texts);
        }
    }

    static PilgrimException notEmpty(String object) {
        return NOTHING_CHANGED.failure(
                "The scratch database is not empty: it has " + object + ".",
                "Name another one in `scratch-url`. One that does not exist yet is created, and dropped afterwards.");
    }

    private void requireInside(SandboxAnalyzer analyzer, Session session, List<Direction> sections) {
        List<Script> scripts = new ArrayList<>(catalog.scripts());
        if (!catalog.isFixed()) {
            Set<String> pending = status().entries(ScriptState.PENDING).stream()
                    .map(StatusEntry::script)
                    .collect(Collectors.toSet());
            scripts.removeIf(script -> !pending.contains(script.id()));
        }
        scripts.addAll(catalog.callbacks());
        String reach = SandboxPrecheck.first(scripts, sections, analyzer, true, session);
        if (reach != null) {
            throw new LeavesScratchException(configuration.secrets().mask(reach)
                    + ", which is outside the scratch database. No script was run.");
        }
    }

    BorrowedConnection connection() {
        return requireNonNull(own);
    }

    String product() throws SQLException {
        return requireNonNull(own).session().schemas().product();
    }

    /** Returns whether the scripts run under other defaults than the scratch database's own. */
    boolean imitates() {
        return !imitation.equals(SchemaAccess.Imitation.NONE);
    }

    /** Creates an empty history table of the previous migration tool, since some projects' scripts alter that table. */
    private void addOldTable() throws SQLException {
        String definition = catalog.scripts().stream()
                .limit(1)
                .map(Script::origin)
                .filter(Objects::nonNull)
                .findFirst()
                .map(origin -> Layouts.named(origin.layout()).emptyTable())
                .orElse("");
        if (!definition.isEmpty()) {
            try (OpenDatabase database = OpenDatabase.open(configuration, catalog, false)) {
                database.borrowed().prepareForScripts();
                database.session().sql().execute(definition);
            }
        }
    }

    /** Applies all pending scripts. A timeout ends the whole command, since it does not show that a script is wrong. */
    void runAll() {
        try {
            run(Goal.up(null));
        } catch (PilgrimException e) {
            configuration
                    .call()
                    .checkTimeout(
                            e instanceof ScriptFailedException failed
                                    ? " That was in " + failed.script() + ", on the scratch database."
                                    : "");
            throw e;
        }
    }

    RunResult run(Goal goal) {
        configuration.call().check();
        try {
            return MigrateCommand.run(configuration, catalog, goal);
        } catch (PilgrimException e) {
            configuration.call().check();
            for (Throwable link = e; link != null; link = link.getCause()) {
                if (link instanceof SQLException refusal && ReplaySandbox.REFUSED.equals(refusal.getSQLState())) {
                    throw new LeavesScratchException((e instanceof ScriptFailedException failed
                                    ? failed.script() + (failed.line() > 0 ? ", line " + failed.line() : "") + ": "
                                    : "")
                            + secrets().mask(String.valueOf(refusal.getMessage())));
                }
            }
            throw e;
        }
    }

    /** Switches to another catalog, which must include the scripts that have run so far. */
    void goOnWith(MigrationSet other) {
        catalog = other;
    }

    Collection<Script> scripts() {
        return catalog.scripts();
    }

    OpenDatabase connect() throws SQLException {
        return OpenDatabase.open(configuration, catalog, false);
    }

    boolean isIrreversible(Script script) {
        return script.outline(requireNonNull(own).session())
                .section(Direction.DOWN)
                .options()
                .irreversible();
    }

    SecretMasker secrets() {
        return configuration.secrets();
    }

    MigrationStatus status() {
        return StatusCommand.run(configuration, catalog);
    }

    SchemaModel model() throws SQLException {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            return ApplicationSchema.of(
                    database.session(),
                    configuration.sources().rules().writtenTable(),
                    configuration.tools().grants());
        }
    }

    Map<String, String> rowCounts() throws SQLException {
        Map<String, String> counts = new HashMap<>();
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            Session session = database.session();
            for (String table :
                    session.inventory().tables(session.location().schema()).keySet()) {
                if (!session.location().isOwn(table)
                        && !table.equalsIgnoreCase(
                                configuration.sources().rules().writtenTable())) {
                    counts.put(
                            table,
                            session.sql()
                                    .value("SELECT COUNT(*) FROM "
                                            + session.names().qualified(table)));
                }
            }
        }
        return counts;
    }

    /** Resets the scratch database to its state before the first script. */
    void startOver() throws SQLException {
        configuration.call().cleanUp(this::empty);
        addOldTable();
    }

    private void empty() throws SQLException {
        // Keeps to the schema in which the replay started, since a script may have created one that comes earlier on
        // the search path.
        LocationSettings location = configuration.location();
        Configuration atStart = location.historySchema() == null
                ? configuration
                : configuration.at(new LocationSettings(
                        firstSchema, firstSchema, location.table(), true, LocationSettings.Naming.SETTING));
        try (OpenDatabase database = OpenDatabase.open(atStart, catalog, false)) {
            Session session = database.session();
            if (!session.schemas().canDropAll()) {
                // Where the objects cannot be listed, running the DOWN sections is the only way to remove them.
                run(Goal.down(Integer.MAX_VALUE, Goal.Scope.RESET));
                database.history().drop();
            } else {
                wipe(database, fixtures);
            }
            session.lock().discard();
        } finally {
            requireNonNull(configuration.sandbox()).tidy();
        }
    }

    static void wipe(OpenDatabase database, Set<String> fixtures) throws SQLException {
        Session session = database.session();
        List<String> others = new ArrayList<>(
                session.schemas().nestsSchemas() ? session.inventory().schemas() : List.of());
        others.remove(session.location().schema());
        SchemaCleaner.scratch(database, new DropScope(others, List.of(), List.of(), fixtures));
    }

    @Override
    public void close() throws SQLException {
        configuration.call().cleanUp(this::putBack);
    }

    private void putBack() throws SQLException {
        try (ScratchMark held = mark) {
            if (used && !temporary) {
                empty();
            }
            for (String command : imitation.undo()) {
                requireNonNull(own).session().sql().execute(command);
            }
            if (held != null && isMarked) {
                held.remove();
            }
        } finally {
            if (own != null) {
                own.close();
            }
            delete(folder);
            if (created) {
                new DatabaseAdmin(configuration.connector()).provision(false);
            }
        }
    }

    private static void delete(Path folder) {
        Stream.concat(
                        Arrays.stream(Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])),
                        Stream.of(folder.toFile()))
                .forEach(File::delete);
    }
}
