package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.schema.Schema;
import dev.pilgrim.api.schema.Table;
import dev.pilgrim.testing.Server;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The schema builder, on every database that it knows. */
abstract class BuilderContract extends DatabaseTest {
    private static final String FIRST = "2024-01-01/1_Shop";
    private static final String SECOND = "2024-01-02/1_Change";
    static final String ODD_TEXT = "it's \\ \"${x}\" ; -- é";

    static void shop(Schema schema) {
        schema.createTable("customer", table -> {
            table.id();
            table.string("name", 40).notNull().defaultValue(ODD_TEXT);
            table.bool("active").notNull().defaultValue(true);
            table.uuid("token");
            table.text("notes");
            table.binary("photo");
            table.timestamps();
            table.uniqueKey("customer_name", "name");
        });
        schema.createTable("purchase", table -> {
            table.integer("code").notNull();
            table.bigint("customer_id");
            table.decimal("total", 10, 2).defaultValue(new BigDecimal("1.25"));
            table.date("due");
            table.string("group", 10);
            table.primaryKey("purchase_key", "code");
            table.foreignKey("purchase_customer", "customer_id")
                    .references("customer", "id")
                    .onDeleteCascade();
            table.index("purchase_due", "due");
        });
        schema.upsert("purchase", "code")
                .columns("due")
                .row(1, LocalDate.of(2024, 2, 29))
                .row(2, null);
    }

    private Pilgrim with(Consumer<Schema> change) {
        return builder()
                .placeholder("x", "replaced")
                .javaMigrations(List.of(Code.building(FIRST, BuilderContract::shop), Code.building(SECOND, change)))
                .build();
    }

    /** Each column by name, with a ! if it is required; then the keys and the indexes by their columns. */
    private String shape(String table) throws SQLException {
        try (Connection connection = database.connect()) {
            DatabaseMetaData meta = connection.getMetaData();
            String catalog = connection.getCatalog();
            String schema = connection.getSchema();
            String name = meta.storesUpperCaseIdentifiers() ? table.toUpperCase(Locale.ROOT) : table;
            List<String> parts = new ArrayList<>();
            read(
                    meta.getColumns(catalog, schema, name, "%"),
                    row -> row.getString("COLUMN_NAME") + (row.getInt("NULLABLE") == 0 ? "!" : ""),
                    parts);
            read(meta.getPrimaryKeys(catalog, schema, name), row -> "key:" + row.getString("COLUMN_NAME"), parts);
            read(
                    meta.getImportedKeys(catalog, schema, name),
                    row -> row.getString("FKCOLUMN_NAME") + "->" + row.getString("PKTABLE_NAME"),
                    parts);
            List<String> indexes = new ArrayList<>();
            read(
                    meta.getIndexInfo(catalog, schema, name, false, false),
                    row -> (row.getBoolean("NON_UNIQUE") ? "index:" : "unique:") + row.getString("COLUMN_NAME"),
                    indexes);
            // Some databases list an index for each key.
            indexes.stream()
                    .filter(index -> !index.matches("(?i).*(id|code|null)"))
                    .sorted()
                    .forEach(parts::add);
            return String.join(" ", parts).toLowerCase(Locale.ROOT);
        }
    }

    private static void read(ResultSet result, MigrationContext.RowReader<String> reader, List<String> parts)
            throws SQLException {
        try (result) {
            while (result.next()) {
                parts.add(reader.read(result));
            }
        }
    }

    @BeforeEach
    void needsTheBuilder() {
        assumeFalse(server() == Server.CLICKHOUSE, "the builder is refused there");
    }

    @Test
    void givesTheSameSchemaEverywhereAndReverts() throws SQLException {
        Pilgrim pilgrim = with(schema -> {});
        pilgrim.up();
        assertThat(shape("customer"))
                .isEqualTo("id! name! active! token notes photo created_at! updated_at! key:id unique:name");
        assertThat(shape("purchase"))
                .isEqualTo("code! customer_id total due group key:code customer_id->customer index:due");
        database.execute("INSERT INTO customer (notes) VALUES ('x')");
        assertThat(database.query("SELECT name FROM customer WHERE id > 0 AND created_at IS NOT NULL"))
                .containsExactly(ODD_TEXT);
        assertThat(database.value("SELECT total FROM purchase WHERE code = 2")).isEqualTo("1.25");
        assertThat(database.value("SELECT due FROM purchase WHERE code = 1")).startsWith("2024-02-29");
        assertThat(pilgrim.validate().scripts().get(0).checksum())
                .as("stored by users, so the same on every database and in every release")
                .isEqualTo("c305593ac378abf674eb527fab05190c37524f3a1d4abbe15bfd41d2183bf6cd");
        pilgrim.reset();
        assertThat(tables()).isEmpty();
    }

    @Test
    void derivesTheWayBackFromAChange() throws SQLException {
        Pilgrim pilgrim = with(schema -> {
            schema.alterTable("purchase", table -> {
                table.string("note", 20).notNull().defaultValue("none");
                table.index("purchase_note", "note");
                if (server() != Server.SPANNER && (server() != Server.MYSQL || database.majorVersion() >= 8)) {
                    table.renameColumn("group", "batch");
                }
                if (server() != Server.SQLITE) {
                    table.bigint("payer_id");
                    table.foreignKey("purchase_payer", "payer_id").references("customer", "id");
                }
            });
            schema.createTable("draft", Table::id);
            schema.renameTable("draft", "sale");
        });
        pilgrim.upTo(FIRST);
        String before = shape("purchase");
        pilgrim.up();
        assertThat(shape("purchase")).contains("note!", "index:note");
        assertThat(tables()).containsExactly("customer", "purchase", "sale");
        assertThat(database.query("SELECT note FROM purchase")).containsExactly("none", "none");
        pilgrim.down();
        assertThat(shape("purchase")).isEqualTo(before);
        assertThat(tables()).containsExactly("customer", "purchase");
    }

    @Test
    void whatHasNoInverseIsIrreversible() throws SQLException {
        Pilgrim pilgrim = with(schema -> {
            schema.upsert("purchase", "code")
                    .columns("total")
                    .row(2, new BigDecimal("7.75"))
                    .row(3, null);
            schema.alterTable("purchase", table -> {
                table.dropIndex("purchase_due");
                table.dropColumn("due");
            });
            schema.alterTable("customer", table -> table.dropUniqueKey("customer_name"));
        });
        pilgrim.up();
        assertThat(database.query("SELECT total FROM purchase ORDER BY code")).containsExactly("1.25", "7.75", "null");
        assertThat(shape("purchase") + shape("customer")).doesNotContain("due", "unique");
        assertThatThrownBy(pilgrim::down).hasMessageContaining("has no way down");
    }

    @Test
    void altersAColumnOrRefusesBeforeAnythingRuns() throws SQLException {
        Pilgrim pilgrim = with(schema -> schema.alterTable("purchase", table -> {
            table.decimal("total", 12, 2)
                    .notNull()
                    .defaultValue(new BigDecimal("2.75"))
                    .alter();
            table.dropForeignKey("purchase_customer");
        }));
        if (server() == Server.SQLITE || server() == Server.ORACLE) {
            assertThatThrownBy(pilgrim::up).hasMessageContainingAll("cannot alter the column total", "Nothing was run");
            assertThat(tables()).isEmpty();
            return;
        }
        pilgrim.up();
        database.execute("INSERT INTO purchase (code) VALUES (3)");
        assertThat(shape("purchase")).contains("total!").doesNotContain("->");
        assertThat(database.value("SELECT total FROM purchase WHERE code = 3")).isEqualTo("2.75");
    }

    @Test
    void showsItsSqlInDryRunAndLint() {
        Pilgrim pilgrim = with(schema -> schema.alterTable("customer", table -> table.dropColumn("notes")));
        StringWriter script = new StringWriter();
        pilgrim.dryRun(script).up();
        assertThat(script.toString()).contains("CREATE TABLE", "DROP COLUMN");
        assertThat(pilgrim.tools().lint().list()).extracting(Finding::rule).contains("drop-column");
        assertThat(tables()).isEmpty();
    }
}
