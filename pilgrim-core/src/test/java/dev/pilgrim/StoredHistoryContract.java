package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.schema.Schema;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * History tables and scripts as a release has left them, which every later version must open. They are never edited. With
 * -Dstored.write=true, a table that is not stored yet is written from this version.
 */
abstract class StoredHistoryContract extends DatabaseTest {
    private static final Path STORED = Path.of("src/test/resources/stored/format-1");
    private static final String ROW = "2024-01-04/1_Row.sql";
    private static final String STOPPED = "2024-01-05/1_Stopped.sql";

    private final Scripts files = Scripts.create();

    @Override
    PilgrimBuilder builder() {
        List<JavaMigration> java = new ArrayList<>(List.of(new JavaMigration() {
            @Override
            public String id() {
                return "2024-01-03/1_Code";
            }

            @Override
            public String checksum() {
                return "first version";
            }

            @Override
            public void up(MigrationContext context) throws SQLException {
                context.execute("INSERT INTO trail (id) VALUES (7)");
            }
        }));
        if (server() != Server.CLICKHOUSE) {
            java.add(Code.building("2024-01-03/2_Built", StoredHistoryContract::build));
        }
        return super.builder()
                .directory(files.location())
                .placeholder("number", "3")
                .javaMigrations(java);
    }

    /** The checksum of these calls is stored too. */
    private static void build(Schema schema) {
        schema.createTable("built", table -> {
            table.string("code", 20).notNull();
            table.decimal("price", 10, 2).defaultValue(1);
            table.timestamps();
            table.primaryKey("built_key", "code");
            table.index("built_price", "price");
        });
        schema.upsert("built", "code").columns("price").row("a", 2);
    }

    @Test
    void format1OpensGoesOnAndReverts() throws Exception {
        Path table = STORED.resolve(server().name().toLowerCase(Locale.ROOT) + ".sql");
        try (Stream<Path> paths = Files.walk(STORED.resolve("scripts"))) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                files.write(STORED.resolve("scripts").relativize(file).toString(), Files.readAllBytes(file));
            }
        }
        if (Boolean.getBoolean("stored.write") && !Files.exists(table)) {
            Files.writeString(table, writtenByThisVersion());
            database = installation().newDatabase();
        }
        assumeFalse(server() == Server.MSSQL || server() == Server.ORACLE, "no release has written a history there");
        HistoryDump.load(database, Files.readString(table));
        database.execute(
                "CREATE TABLE trail (id INT)", "CREATE TABLE later (id INT)", "INSERT INTO trail (id) VALUES (3)");

        assertThat(inState(ScriptState.FAILED)).containsExactly(STOPPED);
        assertThat(pilgrim().status().scripts(ScriptState.APPLIED))
                .hasSize(server() == Server.CLICKHOUSE ? 5 : 6)
                .allSatisfy(script -> assertThat(script.appliedAt()).isAfter("2026-01-01T00:00:00Z"));
        assertThat(pilgrim().up().scripts()).containsExactly(STOPPED);
        assertThat(ids("trail")).containsExactly("3");
        assertThat(ids("later")).containsExactly("5");

        files.delete(ROW).delete(STOPPED);
        assertThat(pilgrim().details(List.of(ROW)).get(0).sql()).contains("Crème brûlée");
        assertThat(pilgrim().down(2).scripts()).containsExactly(STOPPED, ROW);
        assertThat(ids("trail")).isEmpty();
    }

    private String writtenByThisVersion() throws Exception {
        database.execute("CREATE TABLE trail (id INT)");
        StringWriter dryRun = new StringWriter();
        pilgrim().dryRun(dryRun).up(1);
        String stopped = Files.readString(files.folder().resolve(STOPPED));
        files.delete(STOPPED);
        pilgrim().up(1);
        pilgrim().baselineTo("2024-01-02/1_Baselined.sql");
        pilgrim().up();
        files.write(STOPPED, stopped);
        assertThatThrownBy(pilgrim()::up).isInstanceOf(ScriptFailedException.class);
        return HistoryDump.of(database, dryRun.toString());
    }
}
