package dev.pilgrim.internal.sql.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Compares a name with choices one by one, and records the choices so that an error can list them all. */
public final class ChoiceMatcher {
    private final String wanted;
    private final List<String> asked = new ArrayList<>();

    public ChoiceMatcher(String wanted) {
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
