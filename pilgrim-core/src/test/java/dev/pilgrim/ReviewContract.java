package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Rehearsal and drift, on every database. */
abstract class ReviewContract extends DatabaseTest {
    private TestDatabase scratch;

    @BeforeEach
    void createScratch() {
        scratch = installation().newDatabase();
    }

    private Pilgrim reviewer() {
        return (database.host().isEmpty() ? builder() : builder().scratchUrl(scratch.url())).build();
    }

    private static List<String> errors(Findings findings) {
        return findings.list().stream()
                .filter(Finding::isError)
                .map(finding -> (finding.rule() + " " + finding.subject()).toLowerCase(Locale.ROOT))
                .toList();
    }

    @Test
    void aRehearsalNamesEachBrokenDownAndGoesOn() {
        assumeFalse(
                server() == Server.MSSQL || server() == Server.ORACLE, "the scratch database cannot be emptied there");
        scripts.table(A, "a")
                .add(B, "ALTER TABLE a ADD x INT; ALTER TABLE a ADD y INT;", "ALTER TABLE a DROP COLUMN x;")
                .add(C, "CREATE TABLE c (id INT); CREATE TABLE c2 (id INT);", "DROP TABLE c; DROP TABLE typo;")
                .add(
                        "2024-01-04/1_D.sql",
                        server().hasTransactions()
                                ? "INSERT INTO a (id) VALUES (1);"
                                : "INSERT INTO a (id) SELECT throwIf(count() > 0) FROM a;",
                        "")
                .write("2024-01-05/1_E.sql", "-- PILGRIM::UP\nDROP TABLE c;\n-- PILGRIM::DOWN irreversible")
                .table("2024-01-06/1_F.sql", "f");
        Findings findings = reviewer().tools().rehearse();

        assertThat(errors(findings))
                .containsExactly(
                        "down-leaves-difference 2024-01-02/1_b.sql",
                        "down-fails 2024-01-03/1_c.sql",
                        "second-up-fails 2024-01-04/1_d.sql");
        assertThat(findings.list().stream()
                        .filter(Finding::isError)
                        .findFirst()
                        .orElseThrow()
                        .reason())
                .containsIgnoringCase("a.y added");
        assertThatThrownBy(findings::requirePassed).hasMessageContaining("typo");
        assertThat(database.tables()).isEmpty();
        assertThat(scratch.tables()).isEmpty();
    }

    @Test
    void driftGoesByWhatWasAppliedAndNamesAChangeByHand() {
        scripts.table(A, "a").table(B, "b").table(C, "c");
        pilgrim().upTo(B);
        scripts.table(B, "edited");
        assertThat(errors(reviewer().tools().drift())).isEmpty();

        database.execute("ALTER TABLE a ADD x INT", "DROP TABLE b");
        assertThat(errors(reviewer().tools().drift()))
                .extracting(error -> error.replace("public.", ""))
                .containsExactly("added column a.x", "removed table b");
        assertThat(scratch.tables()).isEmpty();
    }

    @Test
    void theScratchDatabaseIsNeverTheTargetNorOneInUse() {
        scripts.table(A, "a");
        assertThatThrownBy(builder().scratchUrl(database.url()).build().tools()::rehearse)
                .hasMessageContaining("is the target itself");
        scratch.execute("CREATE TABLE precious (id INT)");
        assertThatThrownBy(builder().scratchUrl(scratch.url()).build().tools()::drift)
                .hasMessageContaining("is not empty");
        assertThat(scratch.tables()).containsExactly("precious");
    }

    @Test
    void aScratchDatabaseThatIsNotThereIsCreatedAndDropped() {
        assumeTrue(
                server().hasTransactions()
                        && !server().hasLease()
                        && server() != Server.MSSQL
                        && server() != Server.ORACLE,
                "it cannot create one from this URL");
        TestDatabase absent = installation().asAdmin(database).named(database.name() + "_absent");
        scripts.table(A, "a").add(B, "CREATE TABLE b (id INT);", "");
        assertThat(errors(builder().scratchUrl(absent.url()).build().tools().rehearse()))
                .containsExactly("down-leaves-difference 2024-01-02/1_b.sql");
        assertThat(builder().url(absent.url()).build().dropDatabase()).isFalse();
    }

    @Test
    void theTargetIsKnownUnderAnotherSpelling() {
        assumeTrue(
                server().hasTransactions()
                        && !server().hasLease()
                        && server() != Server.MSSQL
                        && server() != Server.ORACLE,
                "only its URL tells");
        scripts.table(A, "a");
        database.query("SELECT 1");
        String url = database.host().isEmpty()
                ? database.url().replace("/pilgrim-db", "/./pilgrim-db")
                : database.url()
                        .replace(database.host(), database.host().equals("localhost") ? "127.0.0.1" : "localhost");
        assertThatThrownBy(builder().scratchUrl(url).build().tools()::rehearse)
                .hasMessageContaining("is the target itself");
    }

    @Test
    void drawsTheTablesAndTheirKeys() {
        assumeTransactions();
        apply(
                "CREATE TABLE p (id INT PRIMARY KEY); CREATE TABLE c (n INT, p_id INT, FOREIGN KEY (p_id) REFERENCES p (id));");
        assertThat(pilgrim().tools().diagram().toLowerCase(Locale.ROOT))
                .startsWith("erdiagram")
                .contains(" id pk", " p_id fk", "\"p\" ||--o{ \"c\"")
                .doesNotContain("pilgrim_migrations\"");
    }
}
