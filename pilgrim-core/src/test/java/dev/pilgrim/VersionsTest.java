package dev.pilgrim;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the contract on the oldest and the newest versions that the manual names, and on a cluster. */
@Tag("versions")
@ParameterizedClass
@EnumSource(value = OtherServer.class, mode = EnumSource.Mode.MATCH_ALL, names = ".*\\d|GALERA")
class VersionsTest extends ContractTest.OnServer {
    private final OtherServer server;

    VersionsTest(OtherServer server) {
        this.server = server;
    }

    @Override
    Installation tested() {
        return server;
    }
}
