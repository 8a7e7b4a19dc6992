package dev.pilgrim;

import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OwnServer;
import java.util.Objects;
import org.junit.jupiter.api.BeforeAll;

/** The contract on the server that the user names. Only the profile contract runs it. */
class OwnServerContract extends ContractTest.OnServer {
    private static OwnServer given() {
        return new OwnServer(Objects.toString(System.getenv(OwnServer.VARIABLE), ""));
    }

    /** One error in place of one for each test. */
    @BeforeAll
    static void requireEmpty() {
        given().requireEmpty();
    }

    @Override
    Installation tested() {
        return given().server();
    }
}
