package dev.pilgrim.internal.review;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.connect.Checkout;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.DropScope;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.layout.Layouts;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.run.Inspection;
import dev.pilgrim.internal.run.Run;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.internal.run.Wipe;
import dev.pilgrim.internal.run.Workspace;
import dev.pilgrim.internal.sql.Secrets;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An empty database to replay scripts on: a temporary file, or the one that the user names. It is left empty. */
final class Scratch implements AutoCloseable {
    private final Setup setup;
    private final Catalog catalog;
    private final @Nullable Path folder;

    private Scratch(Setup setup, Catalog catalog, @Nullable Path folder) {
        this.setup = setup;
        this.catalog = catalog;
        this.folder = folder;
    }

    static Scratch open(Setup target, Catalog catalog) throws SQLException {
        String url = target.scratchUrl();
        Path folder = url == null ? temporaryFolder() : null;
        try {
            Scratch scratch = new Scratch(
                    target.onScratch(folder != null ? temporaryUrl(target, folder) : requireNonNull(url)),
                    catalog,
                    folder);
            if (scratch.setup.connector().isSameAs(target.connector())) {
                throw new SettingsException(
                        "The scratch database is the target itself. Nothing was changed.",
                        "Name another, empty one in `scratch-url`.");
            }
            scratch.prepare();
            return scratch;
        } catch (SQLException | RuntimeException e) {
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
                    "Create one, and name it in `scratch-url`.");
        }
        return url;
    }

    private void prepare() throws SQLException {
        String schema = setup.schema();
        try (Checkout whole = setup.connector().open(setup.place().anywhere(), setup.pooler(), false)) {
            Session session = whole.session();
            String object = session.foundTable() ? "a history" : new SchemaModel(session, null).anyObjectBut(Set.of());
            boolean hasSchema = object != null && object.equalsIgnoreCase("schema " + schema);
            if (object != null && !hasSchema) {
                throw new PilgrimException(
                        "The scratch database is not empty: it has " + object + ". Nothing was changed.",
                        "Name an empty one in `scratch-url`.");
            }
            if (schema != null
                    && !hasSchema
                    && !schema.equalsIgnoreCase(session.place().schema())) {
                session.schemas().createScratchSchema(schema);
            }
        }
        if (schema != null && model().anyObjectBut(Set.of()) != null) {
            throw new PilgrimException(
                    "The schema " + schema + " of the scratch database is not empty. Nothing was changed.",
                    "Name an empty database in `scratch-url`.");
        }
        addOldTable();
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
        return Run.run(setup, catalog, goal);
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
        try (Workspace workspace = Workspace.open(setup, catalog, false)) {
            if (!workspace.session().schemas().canDropAll()) {
                // Where objects cannot be listed, the DOWN sections are all there is.
                run(Goal.down(Integer.MAX_VALUE, Goal.Scope.RESET));
                workspace.history().drop();
            } else {
                Wipe.scratch(workspace, new DropScope(List.of(), List.of(), Set.of()));
            }
            workspace.session().lock().discard();
        }
    }

    @Override
    public void close() throws SQLException {
        if (folder == null) {
            empty();
        }
        delete(folder);
    }

    private static void delete(@Nullable Path folder) {
        if (folder != null) {
            Stream.concat(
                            Arrays.stream(
                                    Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])),
                            Stream.of(folder.toFile()))
                    .forEach(File::delete);
        }
    }
}
