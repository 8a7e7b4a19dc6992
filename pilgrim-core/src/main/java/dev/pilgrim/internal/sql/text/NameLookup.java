package dev.pilgrim.internal.sql.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds a name among choices that are asked for one by one, and so can list them all when none fits. */
public final class NameLookup {
    private final String wanted;
    private final List<String> asked = new ArrayList<>();

    public NameLookup(String wanted) {
        this.wanted = wanted;
    }

    public boolean is(String name, String... aliases) {
        asked.add(name);
        return wanted.equals(name) || Arrays.asList(aliases).contains(wanted);
    }

    public List<String> asked() {
        return asked;
    }
}
