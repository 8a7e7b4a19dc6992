package dev.pilgrim.liquibase.internal;

import dev.pilgrim.internal.tools.liquibase.ChangelogRunner;
import java.sql.Connection;
import java.util.Set;
import liquibase.exception.LiquibaseException;

/** Runs Liquibase's own update. To render a changelog, it also records the statements that go to the database. */
public final class LiquibaseRunner implements ChangelogRunner {
    @Override
    public Rendering render(Source source, Set<String> contexts, Connection connection) throws Exception {
        RecordingConnection recording = new RecordingConnection(connection);
        ChangelogFiles files = new ChangelogFiles(source);
        return LiquibaseScope.of(source, files, recording.connection(), database -> {
            // Leaves out the default catalog and schema, since the scripts will run on other databases.
            database.setOutputDefaultCatalog(false);
            database.setOutputDefaultSchema(false);
            Changelog changelog = Changelog.parse(source, contexts, database, source.parameters());
            KeptPlaceholders placeholders = new KeptPlaceholders(source, contexts, changelog, database);
            UpdateRecorder recorder = new UpdateRecorder(changelog, placeholders, recording, database);
            String failure = null;
            try {
                changelog.update(recorder);
            } catch (LiquibaseException e) {
                failure = reason(e);
            }
            recorder.end();
            return new Rendering(
                    changelog.all().stream()
                            .map(changeSet ->
                                    changelog.describe(changeSet, placeholders).with(recorder.resultOf(changeSet)))
                            .toList(),
                    changelog.parameters().contexts,
                    changelog.hasPreconditions(),
                    changelog.parameters().variables,
                    changelog.parameters().used,
                    files.emptyFolders,
                    failure);
        });
    }

    @Override
    public void update(Source source, Set<String> contexts, Connection connection) throws Exception {
        LiquibaseScope.of(source, new ChangelogFiles(source), connection, database -> {
            Changelog.parse(source, contexts, database, source.parameters()).update(null);
            return true;
        });
    }

    /** Returns the failure's message without the class names of Liquibase's wrapping exceptions. */
    private static String reason(Exception failure) {
        return String.valueOf(failure.getMessage()).replaceAll("liquibase\\.exception\\.\\w+: ", "");
    }
}
