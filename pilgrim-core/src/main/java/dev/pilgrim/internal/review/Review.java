package dev.pilgrim.internal.review;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.run.Setup;
import dev.pilgrim.internal.sql.Excerpt;
import dev.pilgrim.internal.sql.Secrets;
import java.sql.SQLException;

/** What the checks and the dump share. */
final class Review {
    private Review() {}

    static PilgrimException failure(Setup setup, String what, SQLException cause) {
        Secrets secrets = setup.secrets();
        return new PilgrimException(
                what + " failed: " + Excerpt.block(secrets.mask(String.valueOf(cause.getMessage())), 2000),
                "Check the connection, this user's grants, and the version of any program named above.",
                secrets.mask(cause));
    }
}
