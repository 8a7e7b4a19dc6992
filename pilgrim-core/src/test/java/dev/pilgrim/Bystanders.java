package dev.pilgrim;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What stands around a target on its server: another database, a schema with a dependency on the target, an extension and a role. */
final class Bystanders {
    final TestDatabase neighbour;
    final String role;
    private final TestDatabase target;

    Bystanders(Installation installation, TestDatabase target) {
        this.target = target;
        this.neighbour = installation.newDatabase();
        this.role = "bystander_" + target.name();
        neighbour.execute("CREATE TABLE orders (id INT PRIMARY KEY)", "INSERT INTO orders VALUES (7)");
        if (isPostgres()) {
            target.execute(
                    "CREATE ROLE " + role + "; CREATE EXTENSION citext; CREATE SCHEMA crm AUTHORIZATION " + role
                            + "; CREATE TABLE crm.orders (id int, name citext); INSERT INTO crm.orders VALUES (7, 'x'); GRANT USAGE ON SCHEMA crm TO PUBLIC; GRANT ALL ON crm.orders TO PUBLIC");
        } else {
            target.execute("CREATE USER " + role);
            neighbour.execute("CREATE PROCEDURE clear() DELETE FROM orders");
        }
    }

    private boolean isPostgres() {
        return target.server() == Server.POSTGRES;
    }

    /** A user who is no superuser, and yet may do much harm around the target. */
    TestDatabase owner(TestDatabase scratch) {
        String owner = "owner_" + target.name();
        if (isPostgres()) {
            target.execute("CREATE ROLE " + owner + " LOGIN CREATEDB CREATEROLE PASSWORD 'owner-secret'; GRANT " + role
                    + " TO " + owner + " WITH ADMIN OPTION");
            Stream.of(target, neighbour, scratch)
                    .forEach(database -> database.execute("ALTER DATABASE " + database.name() + " OWNER TO " + owner
                            + "; GRANT ALL ON SCHEMA public TO " + owner));
        } else {
            target.execute("CREATE USER " + owner + " IDENTIFIED BY 'owner-secret'");
            Stream.of(target, neighbour, scratch)
                    .forEach(database -> target.execute(
                            "GRANT ALL ON " + database.name() + ".* TO " + owner + " WITH GRANT OPTION"));
        }
        return target.as(owner, "owner-secret");
    }

    /** Makes something outside depend on this table of the target. */
    void dependOn(String table) {
        target.execute("CREATE TABLE " + (isPostgres() ? "crm" : neighbour.name())
                + ".lines (id INT, FOREIGN KEY (id) REFERENCES " + (isPostgres() ? "public" : target.name()) + "."
                + table + " (id))");
    }

    List<String> state() {
        List<String> state = new ArrayList<>(neighbour.tables());
        state.addAll(neighbour.query("SELECT * FROM orders"));
        String names = "('" + target.name() + "', '" + neighbour.name() + "')";
        List<String> queries = isPostgres()
                ? List.of(
                        "SELECT * FROM crm.orders",
                        "SELECT extname FROM pg_extension ORDER BY 1",
                        "SELECT conname FROM pg_constraint WHERE connamespace = 'crm'::regnamespace",
                        "SELECT datname, datdba, datacl, datconnlimit FROM pg_database WHERE datname IN " + names
                                + " ORDER BY 1",
                        "SELECT setconfig FROM pg_db_role_setting WHERE setrole = '" + role
                                + "'::regrole OR setdatabase IN (SELECT oid FROM pg_database WHERE datname IN " + names
                                + ")",
                        "SELECT *, shobj_description(oid, 'pg_authid') FROM pg_authid WHERE rolname = '" + role + "'",
                        "SELECT name FROM pg_file_settings WHERE name = 'work_mem'")
                : List.of(
                        "SHOW GRANTS FOR " + role,
                        "SHOW CREATE USER " + role,
                        "SHOW CREATE DATABASE " + neighbour.name(),
                        "SELECT @@global.max_connect_errors",
                        "SELECT trigger_name FROM information_schema.triggers WHERE trigger_schema = '"
                                + neighbour.name() + "'",
                        "SELECT routine_name FROM information_schema.routines WHERE routine_schema = '"
                                + neighbour.name() + "'",
                        "SELECT constraint_name FROM information_schema.referential_constraints WHERE constraint_schema = '"
                                + neighbour.name() + "'");
        queries.forEach(query -> state.addAll(target.query(query)));
        return state;
    }
}
