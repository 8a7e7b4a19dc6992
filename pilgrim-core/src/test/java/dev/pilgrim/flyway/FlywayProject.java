package dev.pilgrim.flyway;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.TestDatabase;
import java.util.HashMap;
import java.util.Map;
import org.flywaydb.core.Flyway;

/** A folder of Flyway's files and its settings, for both tools. */
final class FlywayProject {
    final Scripts files = Scripts.create();
    final Map<String, String> settings = new HashMap<>(Map.of("flyway.locations", "filesystem:" + files.location()));

    /** V1 makes an account with 5 cents. V2 multiplies them by 100, so that a second run shows. */
    FlywayProject withAccount() {
        return write("V1__Account.sql", "CREATE TABLE acct (cents INT);\r\nINSERT INTO acct VALUES (5);");
    }

    FlywayProject withCents() {
        return write("V2__Cents.sql", "UPDATE acct SET cents = cents * 100;");
    }

    FlywayProject write(String file, String text) {
        files.write(file, text);
        return this;
    }

    /** From pairs such as {@code table=versions}. */
    FlywayProject set(String... pairs) {
        for (String pair : pairs) {
            settings.put("flyway." + pair.split("=", 2)[0], pair.split("=", 2)[1]);
        }
        return this;
    }

    PilgrimBuilder builder(TestDatabase database) {
        return Pilgrim.builder().url(database.url()).flyway(settings);
    }

    Pilgrim pilgrim(TestDatabase database) {
        return builder(database).build();
    }

    Flyway flyway(TestDatabase database) {
        return Flyway.configure()
                .configuration(settings)
                .dataSource(database.jdbcUrl(), database.user(), database.password())
                .load();
    }
}
