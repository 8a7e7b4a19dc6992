package dev.pilgrim.internal.dialect.common.lock;

/**
 * A lease as read from the database. Times are in milliseconds on the server's clock, so the clients' clocks do not
 * matter.
 *
 * @param generation grows by one with each new holder
 */
public record Lease(long generation, String holder, long expiresAt, long now) {
    boolean isLive() {
        return now < expiresAt;
    }
}
