package dev.pilgrim;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.nio.charset.Charset;
import java.time.Duration;

/** Carries Flyway's settings over to those of Pilgrim's that mean the same. */
final class FlywayCounterparts {
    private FlywayCounterparts() {}

    static void set(FlywaySettings given, ConnectionSettings before, PilgrimBuilder builder) {
        builder.connection((given.has("url") ? ConnectionSettings.ofUrl(given.text("url", "")) : before)
                .with(ConnectionSettings.Part.USERNAME, given.has("user") ? given.get("user") : null)
                .with(ConnectionSettings.Part.PASSWORD, given.has("password") ? given.get("password") : null));
        given.placeholders().forEach(builder::placeholder);
        if (given.has("table")) {
            builder.adoptTable(given.table());
        }
        if (given.has("encoding")) {
            builder.encoding(charset(given.text("encoding", "")));
        }
        if (given.has("outoforder")) {
            builder.strictOrdering(!given.flag("outoforder", false));
        }
        if (given.has("validateonmigrate")) {
            builder.checksumValidation(given.flag("validateonmigrate", true));
        }
        if (given.has("group")) {
            builder.onFailure(given.flag("group", false) ? OnFailure.ROLLBACK_RUN : OnFailure.STOP);
        }
        if (given.has("connectretries")) {
            builder.waitTimeout(connectWait(given));
        }
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new SettingsException(
                    "Flyway's setting names the encoding " + Excerpt.line(name, 40)
                            + ", and there is none of that name.",
                    "Name one such as windows-1252.");
        }
    }

    /** Flyway doubles its pause after each try, up to the interval. */
    private static Duration connectWait(FlywaySettings given) {
        long longest = Long.parseLong(given.text("connectretriesinterval", "120"));
        long seconds = 0;
        for (int i = 0; i < Math.min(Integer.parseInt(given.text("connectretries", "0")), 1000); i++) {
            seconds += Math.min(1L << Math.min(i, 30), Math.min(longest, 3600));
        }
        return Duration.ofSeconds(seconds);
    }
}
