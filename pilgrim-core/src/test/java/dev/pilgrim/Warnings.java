package dev.pilgrim;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.LoggerFactory;

/** Hears what Pilgrim warns of on this thread and on those that it starts. Other tests run beside it. */
public final class Warnings extends AppenderBase<ILoggingEvent> {
    private static final InheritableThreadLocal<List<String>> HEARD = new InheritableThreadLocal<>();
    private static final InheritableThreadLocal<List<String>> ALL = new InheritableThreadLocal<>();

    static {
        Warnings appender = new Warnings();
        appender.start();
        ((Logger) LoggerFactory.getLogger("dev.pilgrim")).addAppender(appender);
    }

    private Warnings() {}

    public static List<String> during(Runnable work) {
        List<String> heard = new CopyOnWriteArrayList<>();
        HEARD.set(heard);
        try {
            work.run();
        } finally {
            HEARD.remove();
        }
        return List.copyOf(heard);
    }

    /** Adds each line of the log to the list as it comes, whatever its level. */
    static void hearAll(List<String> log, Runnable work) {
        ALL.set(log);
        try {
            work.run();
        } finally {
            ALL.remove();
        }
    }

    @Override
    protected void append(ILoggingEvent event) {
        List<String> all = ALL.get();
        if (all != null) {
            all.add(event.getFormattedMessage());
        }
        List<String> heard = HEARD.get();
        if (heard != null && event.getLevel().equals(Level.WARN)) {
            heard.add(event.getFormattedMessage());
        }
    }
}
