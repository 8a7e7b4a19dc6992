package dev.pilgrim.boot.internal;

import org.springframework.aot.AotDetector;
import org.springframework.util.ClassUtils;

/** Tells whether the application runs on code that was generated ahead of time. Spring Boot 2 has no such mode, and lacks its classes. */
final class AheadOfTime {
    private AheadOfTime() {}

    static boolean isInUse() {
        return ClassUtils.isPresent("org.springframework.aot.AotDetector", AheadOfTime.class.getClassLoader())
                && AotDetector.useGeneratedArtifacts();
    }
}
