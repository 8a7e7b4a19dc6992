package dev.pilgrim.commands;

import dev.pilgrim.internal.message.Phrase;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Logger;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPLogger;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * The command line's logging backend, which writes Pilgrim's log to stderr. Drivers are not logged, since they may log
 * secrets.
 */
public final class StderrLogs implements SLF4JServiceProvider, ILoggerFactory {
    private static volatile @Nullable Terminal terminal;
    private static volatile Level threshold = Level.INFO;

    /**
     * SLF4J calls this constructor. So does java.util.logging, which takes this class as a configuration without
     * handlers.
     */
    public StderrLogs() {}

    static void install() {
        System.setProperty("slf4j.provider", StderrLogs.class.getName());
        System.setProperty("slf4j.internal.verbosity", "WARN");
        System.setProperty("java.util.logging.config.class", StderrLogs.class.getName());
    }

    static void writeTo(Terminal target) {
        terminal = target;
    }

    static void show(Level lowest) {
        threshold = lowest;
    }

    @Override
    public Logger getLogger(String name) {
        return name.startsWith("dev.pilgrim") ? new Lines() : NOPLogger.NOP_LOGGER;
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
        return this;
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
        return new BasicMarkerFactory();
    }

    @Override
    public MDCAdapter getMDCAdapter() {
        return new NOPMDCAdapter();
    }

    @Override
    public String getRequestedApiVersion() {
        return "2.0.99";
    }

    @Override
    public void initialize() {}

    private static final class Lines extends LegacyAbstractLogger {
        private static final long serialVersionUID = 1L;

        private static boolean shows(Level level) {
            return level.toInt() >= threshold.toInt();
        }

        @Override
        public boolean isTraceEnabled() {
            return false;
        }

        @Override
        public boolean isDebugEnabled() {
            return shows(Level.DEBUG);
        }

        @Override
        public boolean isInfoEnabled() {
            return shows(Level.INFO);
        }

        @Override
        public boolean isWarnEnabled() {
            return shows(Level.WARN);
        }

        @Override
        public boolean isErrorEnabled() {
            return true;
        }

        @Override
        protected @Nullable String getFullyQualifiedCallerName() {
            return null;
        }

        @Override
        protected void handleNormalizedLoggingCall(
                Level level, Marker marker, String pattern, Object @Nullable [] values, @Nullable Throwable cause) {
            Terminal target = terminal;
            if (target != null) {
                Object[] worded = values == null
                        ? null
                        : Stream.of(values)
                                .map(value -> value instanceof Phrase phrase ? phrase.in(target.phrasing()) : value)
                                .toArray();
                target.log((level == Level.WARN ? "warning: " : "")
                        + Terminal.harmless(MessageFormatter.basicArrayFormat(pattern, worded)
                                + (cause == null ? "" : ": " + cause)));
            }
        }
    }
}
