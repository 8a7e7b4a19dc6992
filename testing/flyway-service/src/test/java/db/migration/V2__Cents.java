package db.migration;

import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Written as Flyway's manual shows it for Spring. */
public class V2__Cents extends BaseJavaMigration {
    @Override
    public void migrate(Context context) {
        new JdbcTemplate(new SingleConnectionDataSource(context.getConnection(), true))
                .update(
                        "UPDATE acct SET cents = cents * ?",
                        Integer.valueOf(
                                context.getConfiguration().getPlaceholders().get("factor")));
    }
}
