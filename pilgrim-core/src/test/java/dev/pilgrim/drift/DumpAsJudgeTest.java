package dev.pilgrim.drift;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Drift names a change if the database's own dump shows it, and is silent otherwise. Each change has objects of its own. */
@ParameterizedClass
@EnumSource(
        value = Server.class,
        names = {"POSTGRES", "MARIADB", "MYSQL"})
class DumpAsJudgeTest {
    private final Server server;
    private final TestDatabase database;
    private final List<Change> changes;
    private final Scripts scripts = Scripts.create();

    DumpAsJudgeTest(Server server) throws IOException {
        this.server = server;
        database = NativeTools.newDatabase(server);
        changes = Change.on(database);
        if (server != Server.POSTGRES) {
            database.execute(
                    "CREATE USER IF NOT EXISTS drift_clerk",
                    "GRANT SELECT ON " + database.name() + ".* TO drift_clerk");
        }
        scripts.add(
                "2024-01-01/1_All.sql",
                changes.stream().flatMap(change -> change.setUp().stream()).collect(Collectors.joining(";\n", "", ";")),
                "");
        on(database).build().up();
    }

    private PilgrimBuilder on(TestDatabase target) {
        return Pilgrim.builder()
                .url(target.url())
                .directory(scripts.location())
                .scratchUrl(target.named(target.name() + "_scratch").url());
    }

    private List<String> drift(TestDatabase target, boolean withGrants) {
        return on(target).grants(withGrants).build().tools().drift().list().stream()
                .map(finding -> finding.subject() + " " + finding.reason())
                .toList();
    }

    @Test
    void driftAgreesWithTheDump() throws IOException {
        List<String> before = new NativeTools(database).objects();
        changes.forEach(change -> database.execute(change.byHand().toArray(String[]::new)));
        List<String> after = new NativeTools(database).objects();
        List<String> findings = drift(database, false);
        List<String> withGrants = drift(database, true);

        assertThat(changes)
                .filteredOn(change -> change.section().equals("shown"))
                .hasSizeGreaterThan(server == Server.POSTGRES ? 160 : 75);
        SoftAssertions softly = new SoftAssertions();
        for (Change change : changes) {
            boolean isGrant = change.section().equals("grants");
            boolean isChange = !change.section().equals("no change");
            softly.assertThat(!before.stream()
                            .filter(change::isNamedIn)
                            .toList()
                            .equals(after.stream().filter(change::isNamedIn).toList()))
                    .as("the dump shows %s", change)
                    .isEqualTo(change.section().equals("shown") || (isGrant && server == Server.POSTGRES));
            softly.assertThat(findings.stream().anyMatch(change::isNamedIn))
                    .as("drift names %s", change)
                    .isEqualTo(isChange && !isGrant);
            softly.assertThat(withGrants.stream().anyMatch(change::isNamedIn))
                    .as("drift with grants names %s", change)
                    .isEqualTo(isChange);
        }
        softly.assertAll();
        assertThat(withGrants)
                .allMatch(finding -> changes.stream().anyMatch(change -> change.isNamedIn(finding)))
                .noneMatch(finding -> finding.contains("-secret"));
    }

    @Test
    void aCopyShowsNoDriftAndGivesTheSameSchemaFile() throws IOException {
        TestDatabase restored = NativeTools.newDatabase(server);
        new NativeTools(database).copyTo(restored);
        assertThat(drift(restored, true)).isEmpty();

        Path folder = Folders.temporary("schema");
        TestDatabase loaded = NativeTools.newDatabase(server);
        on(database).grants(true).build().tools().dump(folder.resolve("first.sql"));
        on(loaded).build().tools().load(folder.resolve("first.sql"));
        assertThat(drift(loaded, true)).isEmpty();
        on(loaded).grants(true).build().tools().dump(folder.resolve("second.sql"));
        assertThat(folder.resolve("second.sql")).hasSameTextualContentAs(folder.resolve("first.sql"), UTF_8);
    }
}
