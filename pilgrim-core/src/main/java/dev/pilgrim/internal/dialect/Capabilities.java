package dev.pilgrim.internal.dialect;

import java.util.Set;

/** The properties of a database that the engine needs in order to choose how to send scripts. */
public record Capabilities(Set<Capability> all) {
    public static Capabilities of(Capability... all) {
        return new Capabilities(Set.of(all));
    }

    public boolean has(Capability capability) {
        return all.contains(capability);
    }
}
