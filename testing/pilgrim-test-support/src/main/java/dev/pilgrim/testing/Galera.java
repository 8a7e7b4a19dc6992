package dev.pilgrim.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A MariaDB cluster of two nodes on loopback, which both take writes. */
public final class Galera {
    private Galera() {}

    /** Returns the same database on the second node, which the tests do not use otherwise. */
    public static TestDatabase onSecondNode(TestDatabase database) {
        return database.via(Stream.of(database.value("SHOW STATUS LIKE 'wsrep_incoming_addresses'")
                        .split("[\t,]"))
                .skip(1)
                .map(address -> Integer.parseInt(address.substring(address.indexOf(':') + 1)))
                .filter(port -> port != database.port())
                .findFirst()
                .orElseThrow());
    }

    /**
     * Starts both nodes. The second node starts from a copy of the first node's files, so no state transfer program is
     * needed.
     */
    static TestDatabase start(Path home) throws IOException {
        InstalledMysql first = new InstalledMysql(Server.MARIADB, home);
        InstalledMysql second = new InstalledMysql(Server.MARIADB, home);
        List<Integer> ports = List.of(Child.freePort(), Child.freePort());
        first.initialize();
        Child alone = first.run(options(home, first, ports.get(0), ""));
        alone.terminate();
        alone.exitCode();
        try (Stream<Path> files = Files.walk(first.folder.resolve("data"))) {
            for (Path file : files.toList()) {
                Files.copy(file, second.folder.resolve(first.folder.relativize(file)));
            }
        }
        writeTransferScript(first.folder);
        writeTransferScript(second.folder);
        first.run(options(home, first, ports.get(0), ""));
        second.run(options(home, second, ports.get(1), "127.0.0.1:" + ports.get(0)))
                .awaitOutput("Synchronized with group");
        return InstalledMysql.admin(Server.MARIADB, first.port);
    }

    /**
     * Writes a state transfer script that only reports the state of the copied files. Galera then sends the later
     * changes.
     */
    private static void writeTransferScript(Path folder) throws IOException {
        String state = Files.readString(folder.resolve("data/grastate.dat"))
                .replaceFirst("(?s).*uuid: +(\\S+)\\s+seqno: +(\\S+).*", "$1:$2");
        Files.writeString(folder.resolve("wsrep_sst_copied"), """
                        #!/bin/sh
                        case "$*" in *"role joiner"*) printf 'ready 127.0.0.1:1\\nSTATE\\n' ;; *) echo done STATE ;; esac
                        """.replace("STATE", state))
                .toFile()
                .setExecutable(true);
    }

    private static String[] options(Path home, InstalledMysql node, int groupPort, String peer) {
        return new String[] {
            "--wsrep-on=ON",
            "--wsrep-provider=" + home.resolve("lib/galera/libgalera_smm.so"),
            "--wsrep-cluster-address=gcomm://" + peer,
            "--wsrep-node-address=127.0.0.1:" + groupPort,
            "--wsrep-node-incoming-address=127.0.0.1:" + node.port,
            "--wsrep-sst-method=copied",
            "--wsrep-provider-options=gmcast.listen_addr=tcp://127.0.0.1:" + groupPort + ";ist.recv_addr=127.0.0.1:"
                    + Child.freePort() + ";gcache.size=16M",
            "--binlog-format=ROW",
            "--innodb-autoinc-lock-mode=2"
        };
    }
}
