package dev.pilgrim.internal.tools.findings;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;

/** Turns a tool's {@code SQLException} into a {@code PilgrimException}, with secrets masked. */
public final class ToolFailure {
    private ToolFailure() {}

    public static PilgrimException failure(Configuration configuration, String what, SQLException cause) {
        SecretMasker secrets = configuration.secrets();
        return new PilgrimException(
                what + " failed: " + Excerpt.block(secrets.mask(String.valueOf(cause.getMessage())), 2000),
                "Check the connection, this user's grants, and the version of any program named above.",
                secrets.mask(cause));
    }
}
