package dev.pilgrim.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A schema that another project ships in its jar, and its {@link Census} when the database's own client has applied it.
 */
public record PublicSchema(
        Server server, String up, @Nullable String down, String census) {
    private static final String BATCH = "org/springframework/batch/core/";
    private static final String QUARTZ = "org/quartz/impl/jdbcjobstore/";
    private static final String INTEGRATION = "org/springframework/integration/jdbc/";
    private static final String SESSION = "org/springframework/session/jdbc/";

    public static List<PublicSchema> all() {
        return List.of(
                spring(Server.POSTGRES, BATCH, "postgresql", census(6, 44, 6, "2bf3aef29a41")),
                spring(Server.MARIADB, BATCH, "mariadb", census(6, 44, 9, "7756b1420d2e")),
                spring(Server.SQLITE, BATCH, "sqlite", census(9, 47, 1, "dfc466b5dc45")),
                new PublicSchema(
                        Server.POSTGRES, QUARTZ + "tables_postgres.sql", null, census(11, 79, 31, "38f5dc66b4e0")),
                new PublicSchema(
                        Server.MARIADB, QUARTZ + "tables_mysql_innodb.sql", null, census(11, 79, 32, "c7a19cb1b358")),
                spring(Server.POSTGRES, INTEGRATION, "postgresql", census(6, 29, 8, "fd1bd379da48")),
                spring(Server.MARIADB, INTEGRATION, "mysql", census(6, 29, 9, "ffbe8ef26be2")),
                spring(Server.POSTGRES, SESSION, "postgresql", census(2, 10, 5, "812a2304312f")),
                spring(Server.MARIADB, SESSION, "mysql", census(2, 10, 5, "3b1370bd548a")),
                spring(Server.SQLITE, SESSION, "sqlite", census(2, 10, 5, "613609d0135f")));
    }

    private static PublicSchema spring(Server server, String folder, String vendor, String census) {
        return new PublicSchema(
                server, folder + "schema-" + vendor + ".sql", folder + "schema-drop-" + vendor + ".sql", census);
    }

    private static String census(int tables, int columns, int indexes, String hash) {
        return "tables=" + tables + " columns=" + columns + " indexes=" + indexes
                + " views=0 routines=0 triggers=0 rows=0 hash=" + hash;
    }

    /** Returns two scripts: an empty first script to revert to, and this schema with its up and down sections. */
    public Scripts scripts() {
        return Scripts.create()
                .add("2024-01-01/1_Start.sql", "", "")
                .add("2024-01-02/1_Schema.sql", read(up), down == null ? "" : read(down));
    }

    public static String read(String resource) {
        try (InputStream in = PublicSchema.class.getResourceAsStream("/" + resource)) {
            return new String(requireNonNull(in, resource).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return up;
    }
}
