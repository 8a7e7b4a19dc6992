package dev.pilgrim.internal.dialect.common.sandbox;

import java.util.Set;
import java.util.TreeSet;

/**
 * The databases that a replay in a scratch database must not change.
 *
 * @param target the target database in lower case, or "" if its name is unknown or equals the scratch database's
 *     name
 * @param targetSchema the target's schema in lower case if it is in the same database as the scratch schema, as on
 *     Oracle; otherwise ""
 * @param databases the other databases on the scratch database's server, in lower case
 * @param sharesServer false only if the target is known to be on another server
 */
public record ProtectedDatabases(String target, String targetSchema, Set<String> databases, boolean sharesServer) {
    public boolean guards(String database) {
        return !database.isEmpty() && (database.equals(target) || (sharesServer && databases.contains(database)));
    }

    public Set<String> guarded() {
        Set<String> guarded = new TreeSet<>(sharesServer ? databases : Set.of());
        guarded.add(target);
        guarded.remove("");
        return guarded;
    }
}
