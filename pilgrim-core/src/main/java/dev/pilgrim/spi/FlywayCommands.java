package dev.pilgrim.spi;

import java.util.List;

/** Flyway's commands that Pilgrim has no equal of. Each does what Flyway's does, to both histories. Not meant to be implemented. */
public interface FlywayCommands {
    /**
     * Removes failures, so that those scripts start from the top, accepts edited files, and forgets the scripts whose files are gone.
     * Returns a sentence for each change.
     */
    List<String> repair();

    /** Creates Flyway's table with a baseline at {@code baselineVersion}. Fails if the table is there without that baseline. */
    void baseline();

    /** Drops every object in Flyway's schemas. */
    void clean();
}
