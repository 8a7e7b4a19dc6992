package dev.pilgrim.model;

import java.util.List;

/**
 * A script as the model knows it. Each of its statements leaves a row in the table {@code ran}, and a gate between them fails on demand.
 *
 * @param members for a squash, the scripts that it stands for; otherwise empty
 */
record Source(String id, int version, boolean atomic, boolean devOnly, List<String> requires, List<Source> members) {
    static final List<String> UP = List.of("first", "second");

    boolean isRepeatable() {
        return id.startsWith("repeatable/");
    }

    boolean isSquash() {
        return !members.isEmpty();
    }

    /** The plain scripts whose statements it has. */
    List<Source> parts() {
        return isSquash() ? members : List.of(this);
    }

    Source edited(int next) {
        return new Source(id, next, atomic, devOnly, requires, members);
    }

    String statement(String name) {
        return id + " v" + version + " " + name;
    }

    String text() {
        String options = (atomic ? "" : " transaction:false")
                + (devOnly ? " env:dev" : "")
                + (requires.isEmpty() ? "" : " requires:" + String.join(",", requires));
        return "-- PILGRIM::UP" + options + "\n" + log("first") + gate("up") + log("second")
                + (isRepeatable() ? "" : "-- PILGRIM::DOWN\n" + gate("down") + log("down"));
    }

    private String log(String name) {
        return "INSERT INTO ran VALUES ('" + statement(name) + "');\n";
    }

    private String gate(String direction) {
        return "INSERT INTO must_stay_empty SELECT name FROM broken WHERE name = '" + id + " " + direction + "';\n";
    }
}
