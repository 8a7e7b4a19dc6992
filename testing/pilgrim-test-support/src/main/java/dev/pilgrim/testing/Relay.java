package dev.pilgrim.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A TCP relay on loopback in front of a test's database. It counts round trips, and can cut the connection at a chosen
 * one.
 */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final TestDatabase target;
    private final AtomicInteger roundTrips = new AtomicInteger();
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile int cutAt = -1;
    private volatile boolean cutsAnswer;

    public Relay(TestDatabase target) throws IOException {
        this.target = target;
        inBackground(this::accept);
    }

    public TestDatabase database() {
        return target.via(listener.getLocalPort());
    }

    /** Returns the number of round trips, and resets the count. */
    public int takeRoundTrips() {
        return roundTrips.getAndSet(0);
    }

    /**
     * Cuts the connection at the given round trip, counted from this call. The cut comes before the server gets the
     * request or, with {@code answer}, before the client gets the answer.
     */
    public void cutAt(int roundTrip, boolean answer) {
        roundTrips.set(0);
        cutsAnswer = answer;
        cutAt = roundTrip;
    }

    private void accept() throws IOException {
        while (!listener.isClosed()) {
            Socket client = listener.accept();
            Socket server = new Socket(target.host(), target.port());
            AtomicBoolean answered = new AtomicBoolean(true);
            for (Socket socket : List.of(client, server)) {
                socket.setTcpNoDelay(true);
                sockets.add(socket);
            }
            if (listener.isClosed()) {
                // Closes the new sockets too, since they were accepted while the relay was closing.
                close();
                return;
            }
            inBackground(() -> pump(client, server, answered, false));
            inBackground(() -> pump(server, client, answered, true));
        }
    }

    private void pump(Socket from, Socket to, AtomicBoolean answered, boolean answers) throws IOException {
        byte[] buffer = new byte[64 * 1024];
        try (from;
                to) {
            for (int count = from.getInputStream().read(buffer);
                    count >= 0;
                    count = from.getInputStream().read(buffer)) {
                if (answered.getAndSet(answers) && !answers) {
                    roundTrips.incrementAndGet();
                }
                if (roundTrips.get() == cutAt && answers == cutsAnswer) {
                    cutAt = -1;
                    return;
                }
                to.getOutputStream().write(buffer, 0, count);
            }
        } finally {
            sockets.remove(from);
        }
    }

    private interface Work {
        void run() throws IOException;
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // A closed socket is how each of these threads ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
