package dev.pilgrim.internal.dialect;

import java.util.Set;

/** All that the engine has to know of a database to choose how it sends scripts. */
public record Capabilities(Set<Capability> all) {
    public static Capabilities of(Capability... all) {
        return new Capabilities(Set.of(all));
    }

    public boolean has(Capability capability) {
        return all.contains(capability);
    }
}
