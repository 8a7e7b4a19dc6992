package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.testing.PlainSql;
import dev.pilgrim.testing.Server;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Migrations in Java, on every database. */
abstract class JavaContract extends DatabaseTest {
    private static final String FILL = "2024-01-02/1_Fill";
    private static final String INSERT = "INSERT INTO a (id) VALUES (?)";

    private Pilgrim with(JavaMigration... migrations) {
        return builder().javaMigrations(List.of(migrations)).build();
    }

    @BeforeEach
    void firstTable() {
        scripts.table(A, "a");
    }

    @Test
    void runsBetweenScriptsAndIsReverted() {
        scripts.add(C, "INSERT INTO a (id) SELECT id + 10 FROM a;", "DELETE FROM a WHERE id > 10;");
        Pilgrim pilgrim = with(new Code(
                FILL,
                "",
                context -> {
                    context.execute(INSERT, 1);
                    for (int id : context.query("SELECT id FROM a WHERE id = ?", row -> row.getInt(1), 1)) {
                        context.execute(INSERT, id + 1);
                    }
                },
                context -> context.execute("DELETE FROM a WHERE id = ?", 2)));
        assertThat(pilgrim.up().scripts()).containsExactly(A, FILL, C);
        assertThat(pilgrim.up().scripts()).isEmpty();
        assertThat(ids("a")).containsExactly("1", "2", "11", "12");
        assertThat(pilgrim.downTo(A).scripts()).containsExactly(C, FILL);
        assertThat(ids("a")).containsExactly("1");
    }

    @Test
    void aFailureRollsBackOrSaysThatPartOfItStays() {
        Pilgrim pilgrim = with(Code.of(FILL, context -> {
            context.execute(INSERT, 1);
            throw new IllegalStateException("planted");
        }));
        boolean undone = server().hasTransactions();
        assertThatThrownBy(pilgrim::up)
                .isInstanceOf(ScriptFailedException.class)
                .hasMessageContainingAll(FILL, "planted", undone ? "Nothing of this script" : "unknown part");
        assertThat(ids("a")).hasSize(undone ? 0 : 1);
        assertThat(pilgrim.status().verdict()).isEqualTo(undone ? Verdict.PENDING : Verdict.FAILED);
    }

    @Test
    void workThatMayHaveCommittedIsNeverRunTwice() {
        Pilgrim pilgrim = with(new Code(
                FILL,
                "transaction:false",
                context -> {
                    context.execute(INSERT, 1);
                    throw new IllegalStateException("planted");
                },
                context -> {}));
        assertThatThrownBy(pilgrim::up).hasMessageContainingAll("planted", "unknown part");
        assertThatThrownBy(pilgrim::up).hasMessageContaining(FILL + " has failed");
        assertThat(ids("a")).containsExactly("1");
        pilgrim.repair(Repair.MARK_APPLIED);
        pilgrim.validate();
    }

    @Test
    void afterDdlTheHistoryTellsWhatTheDatabaseHolds() {
        Pilgrim pilgrim = with(Code.of(FILL, context -> {
            context.execute(PlainSql.on(server(), "CREATE TABLE b (id INT)"));
            throw new IllegalStateException("planted");
        }));
        assertThatThrownBy(pilgrim::up).isInstanceOf(ScriptFailedException.class);
        assertThat(pilgrim.status().verdict()).isEqualTo(tables().contains("b") ? Verdict.FAILED : Verdict.PENDING);
    }

    @Test
    void theTransactionIsOutOfItsReach() {
        assumeTransactions();
        for (Code.Work escape : List.<Code.Work>of(
                context -> context.connection().commit(),
                context -> context.connection().setAutoCommit(true))) {
            assertThatThrownBy(with(Code.of(FILL, context -> {
                        context.execute(INSERT, 1);
                        context.connection().close();
                        escape.run(context);
                    }))::up)
                    .hasMessageContaining("transaction:false");
            assertThat(ids("a")).isEmpty();
        }
    }

    @Test
    void aProcessWithoutTheClassKnowsThatItIsJava() {
        scripts.table(C, "c");
        with(Code.of(FILL, context -> {})).up();
        assertThat(pilgrim().validate().scripts().get(1).problem())
                .contains("a Java migration, whose class is not here");
        assertThatThrownBy(() -> pilgrim().downTo(A)).hasMessageContaining("--classpath");
        assertThatThrownBy(pilgrim()::fresh).hasMessageContaining("--classpath");
        assertThatThrownBy(with()::validate).hasMessageContaining(FILL + " is missing");
        assertThat(tables()).containsExactly("a", "c");
    }

    private record Versioned(String id, String checksum) implements JavaMigration {
        @Override
        public void up(MigrationContext context) {}
    }

    @Test
    void itsOwnChecksumShowsDriftAndWithoutADownItIsIrreversible() {
        with(new Versioned(FILL, "1")).up();
        assertThatThrownBy(with(new Versioned(FILL, "2"))::up).hasMessageContaining(FILL + " is drifted");
        assertThatThrownBy(with(new Versioned(FILL, "1"))::down).hasMessageContaining("has no way down");
    }

    @Test
    void rowsThatFollowDdlAreStillRolledBack() {
        assumeTrue(
                server() == Server.MYSQL || server() == Server.MARIADB || server() == Server.H2,
                "its DDL does not commit");
        Code.Work work = context -> {
            context.execute("CREATE TABLE made (id INT)");
            context.execute("INSERT INTO made VALUES (1)");
            assertThat(context.connection().getAutoCommit()).isFalse();
            context.connection().rollback();
        };
        assertThatThrownBy(builder()
                        .javaMigrations(List.of(Code.of("2024-01-01/1_Code", work)))
                        .build()::up)
                .hasMessageContaining("The transaction is Pilgrim's");
        assertThat(ids("made")).isEmpty();
    }
}
