package dev.pilgrim.internal.tools.generate;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.generate.changes.DiffContext;
import dev.pilgrim.internal.tools.generate.changes.PromptSession;
import dev.pilgrim.internal.tools.generate.facts.EntityReader;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.FactKind;
import dev.pilgrim.internal.tools.generate.facts.FactSet;
import dev.pilgrim.internal.tools.generate.facts.KeyReference;
import dev.pilgrim.internal.tools.generate.facts.SnapshotFile;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import dev.pilgrim.internal.tools.replay.TrialDatabase;
import dev.pilgrim.spi.EntityDescription;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the inputs of a generation: the entities, their snapshot, and a scratch database with the replayed scripts. */
final class GenerationSession implements AutoCloseable {
    private static final Map<String, String> PRODUCTS =
            Map.of("postgresql", "PostgreSQL", "mysql", "MySQL", "mariadb", "MariaDB", "h2", "H2");

    final SourceTree tree;
    final MigrationSet catalog;
    final TrialDatabase trial;
    final FactSet before = new FactSet();
    final List<Finding> unseen = new ArrayList<>();

    private final Consumer<EntityDescription> entities;
    private final @Nullable SnapshotFile snapshot;
    private final @Nullable String targetsVendor;
    private FactSet wanted = new FactSet();
    private String vendor = "";
    private Predicate<SqlName> isReadOnly = name -> false;

    private GenerationSession(Configuration configuration, Consumer<EntityDescription> entities) throws SQLException {
        this.entities = entities;
        String folderVendor = new ScriptLoader(configuration, null).vendor();
        tree = SourceTree.of(configuration.sources(), folderVendor);
        snapshot = SnapshotFile.read(tree.folder());
        catalog = MigrationSet.load(tree.sources(), folderVendor).remembering();
        targetsVendor = configuration.connector().vendor();
        trial = new TrialDatabase(configuration, catalog);
    }

    static GenerationSession open(Configuration configuration) throws SQLException {
        Consumer<EntityDescription> entities = configuration.tools().entities();
        if (entities == null) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "There are no entities here.",
                    "This needs a Spring Boot application with Hibernate and the starter. Use its Maven or Gradle plugin.");
        }
        GenerationSession bench = new GenerationSession(configuration, entities);
        try {
            bench.readEntities();
            bench.trial.replay();
            return bench;
        } catch (SQLException | RuntimeException e) {
            bench.close();
            throw e;
        }
    }

    private void readEntities() throws SQLException {
        Session session = trial.connection().session();
        vendor = trial.connection().vendor();
        String product = PRODUCTS.get(vendor);
        AlterWriter sql = session.schemas().alterWriter();
        if (product == null || sql == null) {
            throw new SettingsException(
                    "Migrations are generated for PostgreSQL, MySQL, MariaDB and H2, and this is " + vendor + ".",
                    "Write the script yourself.");
        } else if (snapshot != null && !snapshot.database().equals(vendor)) {
            throw NOTHING_WRITTEN.wrongSetting(
                    SnapshotFile.NAME + " is for " + Excerpt.line(snapshot.database(), 40) + ", and this is " + vendor
                            + ".",
                    "Use the profile and the `scratch-url` of that database. For several, give each its own folder, with {vendor} in `directory`.");
        } else if (targetsVendor != null
                && !targetsVendor.replace("mariadb", "mysql").equals(vendor.replace("mariadb", "mysql"))) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "The scratch database is " + vendor + ", and the application's is " + targetsVendor + ".",
                    "Correct `scratch-url`.");
        }
        EntityReader reader = new EntityReader(
                session,
                sql.hasSchemas() ? session.location().schema() : "",
                product,
                session.sql().connection().getMetaData().getDatabaseProductVersion());
        entities.accept(reader);
        wanted = reader.facts();
        isReadOnly = reader::isReadOnly;
        if (wanted.all().isEmpty()) {
            throw NOTHING_WRITTEN.wrongSetting(
                    "The application has no entities.",
                    "Check that they are compiled, and in a package that is scanned.");
        } else if (!sql.hasSchemas()) {
            leaveOutOtherDatabases(session);
        }
        for (Fact fact : snapshot == null ? List.<Fact>of() : snapshot.facts()) {
            // A merge may leave two versions of one fact in the snapshot. Prefers the version that equals the entities'
            // fact. For ordinals, prefers a version that the entities' constants do not simply extend, so that a
            // reordering is still found.
            Fact other = before.formOf(fact);
            if (other == null || (fact.kind() == FactKind.ORDINALS ? isContinued(other) : !wanted.hasExactly(other))) {
                before.add(fact);
            }
        }
    }

    private boolean isContinued(Fact ordinals) {
        return (wanted.detail(FactKind.ORDINALS, ordinals.owner(), ordinals.column()) + ",")
                .startsWith(ordinals.detail() + ",");
    }

    private void leaveOutOtherDatabases(Session session) {
        for (Fact fact : wanted.all()) {
            SqlName other = fact.kind() == FactKind.FOREIGN_KEY
                            && SyncTrigger.schemaOf(fact.owner().sql()).isEmpty()
                    ? KeyReference.of(fact, session).parent()
                    : fact.owner();
            if (!SyncTrigger.schemaOf(other.sql()).isEmpty()) {
                wanted.remove(fact);
                if (List.of(FactKind.TABLE, FactKind.SEQUENCE, FactKind.FOREIGN_KEY)
                        .contains(fact.kind())) {
                    unseen.add(ToolFinding.warning(
                            "other-database",
                            fact.label(),
                            "it is in another database, or refers to one, so it is left out",
                            "Write its scripts yourself."));
                }
            }
        }
    }

    boolean isFirstUse() {
        return snapshot == null;
    }

    boolean isReadOnly(SqlName table) {
        return isReadOnly.test(table);
    }

    /** Returns a planning context for the current state of the scratch database. */
    DiffContext diff(PromptSession prompts) throws SQLException {
        return new DiffContext(wanted, before, isFirstUse(), trial.connection().session(), prompts);
    }

    /** Returns the planning context that the next generation will have, with {@code next} as its snapshot. */
    DiffContext situationAfter(SnapshotFile next, PromptSession prompts) throws SQLException {
        FactSet facts = new FactSet();
        next.facts().forEach(facts::add);
        return new DiffContext(wanted, facts, false, trial.connection().session(), prompts);
    }

    SnapshotFile nextSnapshot(DiffContext last) {
        return new SnapshotFile(
                vendor,
                Stream.concat(
                                wanted.all().stream()
                                        .filter(fact -> fact.kind() != FactKind.DEFAULT
                                                || !last.isKeptEqual(fact.owner(), fact.column())),
                                before.all().stream().filter(fact -> fact.kind().isDecision()))
                        .toList());
    }

    boolean isCurrent(SnapshotFile next) {
        return snapshot != null && snapshot.text().equals(next.text());
    }

    @Override
    public void close() throws SQLException {
        trial.close();
    }
}
