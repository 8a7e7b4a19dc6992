package dev.pilgrim.gradle;

import org.gradle.api.services.BuildService;
import org.gradle.api.services.BuildServiceParameters;

/** Keeps Pilgrim's tasks apart. Under the configuration cache, Gradle would run {@code pilgrimUp} beside a lint that fails. */
public abstract class OneAtATime implements BuildService<BuildServiceParameters.None> {}
