package dev.pilgrim.model;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import java.sql.SQLException;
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

    boolean isJava() {
        return !id.endsWith(".sql");
    }

    boolean isOfOldTool() {
        return !id.contains("/");
    }

    JavaMigration asJava() {
        return new JavaMigration() {
            @Override
            public String id() {
                return id;
            }

            @Override
            public String options() {
                return placement();
            }

            @Override
            public String checksum() {
                return id + " v" + version;
            }

            @Override
            public void up(MigrationContext context) throws SQLException {
                for (String sql : List.of(log("first"), gate("up"), log("second"))) {
                    context.execute(sql);
                }
            }

            @Override
            public void down(MigrationContext context) throws SQLException {
                for (String sql : List.of(gate("down"), log("down"))) {
                    context.execute(sql);
                }
            }
        };
    }

    private String placement() {
        return (devOnly ? " env:dev" : "") + (requires.isEmpty() ? "" : " requires:" + String.join(",", requires));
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
        if (isOfOldTool()) {
            return "-- migrate:up\n" + log("first") + gate("up") + log("second") + "-- migrate:down\n" + gate("down")
                    + log("down");
        }
        String options = (atomic ? "" : " transaction:false") + placement();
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
