package dev.pilgrim.internal.dialect.common.lock;

/**
 * A lease as it was read. Times are the server's, in milliseconds, so the clients' clocks do not matter.
 *
 * @param generation grows by one with each holder
 */
public record Lease(long generation, String holder, long expiresAt, long now) {
    boolean isLive() {
        return now < expiresAt;
    }
}
