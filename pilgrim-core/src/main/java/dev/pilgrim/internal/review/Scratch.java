package dev.pilgrim.internal.review;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.catalog.SectionReader;
import dev.pilgrim.internal.connect.Checkout;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.DropScope;
import dev.pilgrim.internal.dialect.Fence;
import dev.pilgrim.internal.dialect.PlaceSettings;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.fence.Lookout;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.layout.Layouts;
import dev.pilgrim.internal.plan.Entry;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.run.Inspection;
import dev.pilgrim.internal.run.Run;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.internal.run.Wipe;
import dev.pilgrim.internal.run.Workspace;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.sql.SqlStatement;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An empty database to replay scripts on: a temporary file, or the one that the user names. It is left as it was found. */
final class Scratch implements AutoCloseable {
    private final Catalog catalog;
    private final Path folder;
    private final boolean temporary;
    private Setup setup;
    private boolean created;
    private boolean used;
    private @Nullable Checkout own;
    private String firstSchema = "";
    private Set<String> fixtures = Set.of();

    private Scratch(Setup setup, Catalog catalog, Path folder, boolean temporary) {
        this.setup = setup;
        this.catalog = catalog;
        this.folder = folder;
        this.temporary = temporary;
    }

    /** @param sections those of each script that will run, in their order */
    static Scratch open(Setup target, Catalog catalog, List<Direction> sections) throws SQLException {
        String url = target.scratchUrl();
        Path folder = temporaryFolder();
        Scratch scratch = null;
        try {
            scratch = new Scratch(
                    target.onScratch(url == null ? temporaryUrl(target, folder) : url), catalog, folder, url == null);
            scratch.prepare(target, sections);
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

    private static String temporaryUrl(Setup target, Path folder) throws SQLException {
        Dialect dialect = target.connector().dialect();
        String url = dialect == null || target.connector().hasDatabase() ? null : dialect.scratchUrl(folder);
        if (dialect == null || (target.connector().hasDatabase() && dialect.scratchUrl(folder) != null)) {
            try (Checkout checkout = target.connector().open(target.place().anywhere(), target.pooler(), true)) {
                url = checkout.session().schemas().scratchUrl(folder);
            }
        }
        if (url == null) {
            throw new SettingsException(
                    "This needs an empty database to replay the scripts on.",
                    "Name one in `scratch-url`. If it does not exist yet, it is created, and dropped afterwards.");
        }
        return url;
    }

    private void prepare(Setup target, List<Direction> sections) throws SQLException {
        if (setup.connector().isSameAs(target.connector())) {
            throw ScratchServer.isTarget();
        }
        created = !temporary && ScratchServer.createIfAbsent(setup);
        Checkout whole = setup.connector().open(setup.place().anywhere(), setup.pooler(), false);
        own = whole;
        Session session = whole.session();
        Neighbours neighbours =
                temporary ? new Neighbours("", "", Set.of(), false) : ScratchServer.neighbours(target, setup, session);
        String schema = setup.schema();
        fixtures = new HashSet<>(session.schemas().fixtures());
        Set<String> allowed = new HashSet<>(fixtures);
        allowed.add("schema " + schema);
        String object = session.foundTable() ? "a history" : new SchemaModel(session, null).anyObjectBut(allowed);
        if (object != null) {
            throw notEmpty(object);
        }
        Fence fence = session.schemas().fence(neighbours, folder);
        if (schema != null
                && !schema.equalsIgnoreCase(session.place().schema())
                && !(session.schemas().nestsSchemas() && session.inventory().schemaNamed(schema) != null)) {
            session.schemas().createScratchSchema(schema);
        }
        try (Checkout start = setup.connector().open(setup.place(), setup.pooler(), false)) {
            firstSchema = start.session().place().schema();
            if (start.session().foundTable()) {
                throw notEmpty("a history");
            }
            catalog.writtenIn(start.session().schemaSyntax(start.dialect()));
            requireInside(fence.newLookout(), start.session(), sections);
        }
        setup = (session.schemas().nestsSchemas() ? setup.at(setup.place().withHistoryIn(firstSchema)) : setup)
                .behind(fence);
        used = true;
        addOldTable();
    }

    private static PilgrimException notEmpty(String object) {
        return new PilgrimException(
                "The scratch database is not empty: it has " + object + ". Nothing was changed.",
                "Name another one in `scratch-url`. One that does not exist yet is created, and dropped afterwards.");
    }

    private void requireInside(Lookout lookout, Session session, List<Direction> sections) {
        List<Script> scripts = new ArrayList<>(catalog.scripts());
        if (!catalog.isFixed()) {
            Set<String> pending = status().entries(ScriptState.PENDING).stream()
                    .map(Entry::script)
                    .collect(Collectors.toSet());
            scripts.removeIf(script -> !pending.contains(script.id()));
        }
        scripts.addAll(catalog.callbacks());
        for (Script script : scripts) {
            for (Direction direction : script.isReadable(session) ? sections : List.<Direction>of()) {
                try (SectionReader reader = script.open(direction, session)) {
                    for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                        String reach = lookout.reach(statement);
                        if (reach != null) {
                            throw new LeavesScratchException(script.id() + ", line " + statement.line() + ", "
                                    + setup.secrets().mask(reach)
                                    + ", which is outside the scratch database. No script was run.");
                        }
                    }
                }
            }
        }
    }

    /** What it held at first, such as an administrator's extensions. */
    Set<String> fixtures() {
        return fixtures;
    }

    /** Some projects' scripts alter the old tool's table. */
    private void addOldTable() throws SQLException {
        String definition = catalog.scripts().stream()
                .limit(1)
                .map(Script::origin)
                .filter(Objects::nonNull)
                .findFirst()
                .map(origin -> Layouts.named(origin.layout()).emptyTable())
                .orElse("");
        if (!definition.isEmpty()) {
            try (Workspace workspace = Workspace.open(setup, catalog, false)) {
                workspace.checkout().prepareForScripts();
                workspace.session().sql().execute(definition);
            }
        }
    }

    RunResult run(Goal goal) {
        try {
            return Run.run(setup, catalog, goal);
        } catch (PilgrimException e) {
            int refusal = e.problem().indexOf(Fence.REFUSAL);
            if (refusal < 0) {
                throw e;
            }
            throw new LeavesScratchException((e instanceof ScriptFailedException failed
                            ? failed.script() + (failed.line() > 0 ? ", line " + failed.line() : "") + ": "
                            : "")
                    + e.problem().substring(refusal).lines().findFirst().orElseThrow());
        }
    }

    Secrets secrets() {
        return setup.secrets();
    }

    Snapshot status() {
        return new Inspection(setup, catalog).status();
    }

    SchemaModel model() throws SQLException {
        try (Workspace workspace = Workspace.open(setup, catalog, true)) {
            return new SchemaModel(workspace.session(), null);
        }
    }

    /** Back to where it started. */
    void startOver() throws SQLException {
        empty();
        addOldTable();
    }

    private void empty() throws SQLException {
        // A script may have made a schema that comes first on the search path.
        PlaceSettings place = setup.place();
        Setup atStart = place.historySchema() == null
                ? setup
                : setup.at(
                        new PlaceSettings(firstSchema, firstSchema, place.table(), true, PlaceSettings.Naming.SETTING));
        try (Workspace workspace = Workspace.open(atStart, catalog, false)) {
            Session session = workspace.session();
            if (!session.schemas().canDropAll()) {
                // Where objects cannot be listed, the DOWN sections are all there is.
                run(Goal.down(Integer.MAX_VALUE, Goal.Scope.RESET));
                workspace.history().drop();
            } else {
                List<String> others = new ArrayList<>(
                        session.schemas().nestsSchemas() ? session.inventory().schemas() : List.of());
                others.remove(session.place().schema());
                Wipe.scratch(workspace, new DropScope(others, List.of(), fixtures));
            }
            session.lock().discard();
        } finally {
            requireNonNull(setup.fence()).tidy();
        }
    }

    @Override
    public void close() throws SQLException {
        try {
            if (used && !temporary) {
                empty();
            }
        } finally {
            if (own != null) {
                own.close();
            }
            delete(folder);
            if (created) {
                setup.connector().provision(false);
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
