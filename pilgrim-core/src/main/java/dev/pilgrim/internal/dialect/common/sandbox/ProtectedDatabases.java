package dev.pilgrim.internal.dialect.common.sandbox;

import java.util.Set;
import java.util.TreeSet;

/**
 * What stands beside a scratch database.
 *
 * @param target the target's database in lower case, or "" if that is unknown or also the scratch one's name
 * @param targetSchema the target's schema in lower case if it lies in the scratch one's database, as on Oracle; or ""
 * @param databases the other databases on the scratch one's server, in lower case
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
