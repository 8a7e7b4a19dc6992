package dev.pilgrim.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Runs the installed PgBouncer in transaction mode, on loopback, in front of one PostgreSQL server. */
public final class PgBouncer implements AutoCloseable {
    private final int port = Child.freePort();
    private final Child process;

    public PgBouncer(TestDatabase server) throws IOException {
        String program = Child.program("pgbouncer");
        Path folder = Folders.temporary("pgbouncer");
        folder.toFile().setExecutable(true, false);
        Files.writeString(folder.resolve("users.txt"), "\"" + server.user() + "\" \"" + server.password() + "\"\n");
        Files.writeString(
                folder.resolve("pgbouncer.ini"), """
                [databases]
                %s = host=%s port=%d
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = trust
                auth_file = users.txt
                pool_mode = transaction
                default_pool_size = 4
                server_round_robin = 1
                ignore_startup_parameters = extra_float_digits
                """.formatted(server.name(), server.host(), server.port(), port));
        // PgBouncer refuses to run as root.
        List<String> command = "root".equals(System.getProperty("user.name"))
                ? List.of(program, "-u", "nobody", "pgbouncer.ini")
                : List.of(program, "pgbouncer.ini");
        process = new Child(folder, Map.of(), command).awaitOutput("process up");
    }

    public TestDatabase before(TestDatabase database) {
        return database.via(port);
    }

    @Override
    public void close() {
        process.close();
    }
}
