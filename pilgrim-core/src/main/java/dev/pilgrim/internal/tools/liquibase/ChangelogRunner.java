package dev.pilgrim.internal.tools.liquibase;

import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Has the user's own Liquibase run a changelog. The module {@code pilgrim-liquibase} provides it as a service. */
public interface ChangelogRunner {
    /** Stands in a statement for a dollar sign and a brace that are data, and so start no placeholder. */
    String DATA_BRACE = "$\0{";

    /** Runs it on an empty database, without the user's code, and notes the SQL of each changeset. */
    Rendering render(Source source, Set<String> contexts, Connection connection) throws Exception;

    /** Runs it on an empty database, without the user's code, and otherwise as Liquibase always does. */
    void update(Source source, Set<String> contexts, Connection connection) throws Exception;

    /**
     * Where a changelog is, and what it is given.
     *
     * @param roots are searched before the class path
     */
    record Source(String changelog, List<Path> roots, ClassLoader loader, Map<String, String> parameters) {
        @Override
        public String toString() {
            return changelog;
        }
    }

    /**
     * What one run has shown.
     *
     * @param changesets all of the changelog, in their order
     * @param contexts the names that decide a property or a modifySql
     * @param hasPreconditions whether the changelog as a whole has any
     * @param variables the parameters that Liquibase has taken from the environment, a system property or the scratch database
     * @param parameters the given ones that it has used
     * @param emptyFolders those in which an includeAll has found nothing
     * @param failure why the run has stopped early, or null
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
