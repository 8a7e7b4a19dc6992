package dev.pilgrim.contenders;

import java.nio.file.Path;
import javax.sql.DataSource;
import liquibase.Contexts;
import liquibase.LabelExpression;
import liquibase.Liquibase;
import liquibase.Scope;
import liquibase.UpdateSummaryOutputEnum;
import liquibase.database.jvm.JdbcConnection;
import liquibase.resource.ClassLoaderResourceAccessor;
import liquibase.resource.DirectoryResourceAccessor;
import liquibase.resource.ResourceAccessor;
import liquibase.ui.LoggerUIService;

/** Liquibase with formatted SQL, and its output sent to the log. */
public final class LiquibaseTool implements Call.Tool {
    @Override
    public void migrate(DataSource source, String root) throws Exception {
        Scope.child(Scope.Attr.ui.name(), new LoggerUIService(), () -> {
            ResourceAccessor files = root.equals("jar")
                    ? new ClassLoaderResourceAccessor()
                    : new DirectoryResourceAccessor(Path.of(root));
            try (Liquibase tool =
                    new Liquibase("db/changelog.yaml", files, new JdbcConnection(source.getConnection()))) {
                tool.setShowSummaryOutput(UpdateSummaryOutputEnum.LOG);
                tool.update(new Contexts(), new LabelExpression());
            }
        });
    }
}
