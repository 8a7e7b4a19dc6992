package dev.pilgrim.boot.internal;

import java.util.Map;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** The read-only Actuator endpoint. It reads the status anew for each request. */
@Endpoint(id = "pilgrim", defaultAccess = Access.READ_ONLY)
public final class PilgrimEndpoint {
    private final CachingStatusReader reader;

    PilgrimEndpoint(CachingStatusReader reader) {
        this.reader = reader;
    }

    @ReadOperation
    public Map<String, Object> status() {
        return reader.document(reader.now());
    }
}
