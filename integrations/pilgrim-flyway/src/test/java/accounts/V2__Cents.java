package accounts;

import java.sql.SQLException;
import java.sql.Statement;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;

/** Stands between two SQL files, and reads a placeholder. */
public class V2__Cents extends BaseJavaMigration {
    @Override
    public void migrate(Context context) throws SQLException {
        try (Statement statement = context.getConnection().createStatement()) {
            statement.execute("UPDATE acct SET cents = cents * "
                    + context.getConfiguration().getPlaceholders().get("factor"));
        }
    }
}
