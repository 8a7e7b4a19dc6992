package dev.pilgrim.gradle;

import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.MapProperty;

/** The block {@code pilgrim { }}. */
public interface PilgrimExtension {
    /** Returns Pilgrim's properties, without their prefix. They come before the application's own, and after those given with -D or -P. */
    MapProperty<String, String> getSettings();

    /** Returns the Spring profiles to activate. */
    ListProperty<String> getProfiles();
}
