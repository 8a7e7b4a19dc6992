package dev.pilgrim.internal.tools.liquibase;

import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs a changelog with the user's own Liquibase. The module {@code pilgrim-liquibase} provides it as a service. */
public interface ChangelogRunner {
    /**
     * Replaces a dollar sign and an opening brace in a statement where they are data, and do not start a placeholder.
     */
    String DATA_BRACE = "$\0{";

    /** Runs the changelog on an empty database, without the user's code, and records the SQL of each changeset. */
    Rendering render(Source source, Set<String> contexts, Connection connection) throws Exception;

    /** Runs the changelog on an empty database as a normal Liquibase update, but without the user's code. */
    void update(Source source, Set<String> contexts, Connection connection) throws Exception;

    /**
     * The location of a changelog, and its parameters.
     *
     * @param roots the folders that are searched before the class path
     */
    record Source(String changelog, List<Path> roots, ClassLoader loader, Map<String, String> parameters) {
        @Override
        public String toString() {
            return changelog;
        }
    }

    /**
     * The result of one Liquibase run.
     *
     * @param changesets all changesets of the changelog, in order
     * @param contexts the context names that a property or a modifySql depends on
     * @param hasPreconditions whether the changelog as a whole has preconditions
     * @param variables the parameters that Liquibase took from the environment, a system property or the scratch
     *     database
     * @param parameters the given parameters that Liquibase used
     * @param emptyFolders the folders in which an includeAll found nothing
     * @param failure why the run stopped early, or null
     */
    record Rendering(
            List<RenderedChangeset> changesets,
            Set<String> contexts,
            boolean hasPreconditions,
            Set<String> variables,
            Set<String> parameters,
            Set<String> emptyFolders,
            @Nullable String failure) {}
}
