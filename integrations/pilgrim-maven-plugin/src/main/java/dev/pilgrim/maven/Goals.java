package dev.pilgrim.maven;

import org.apache.maven.plugins.annotations.Execute;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** One goal for each command. Most compile the project first, since it may have Java migrations. */
public final class Goals {
    private Goals() {}

    /** Show where each script stands, or one script with its diff. */
    @Mojo(name = "status", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Status extends CommandMojo {}

    /** Apply what is pending, up to and including ID. */
    @Mojo(name = "up", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Up extends CommandMojo {}

    /** Revert all that was applied after ID, or else the script applied last. */
    @Mojo(name = "down", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Down extends CommandMojo {}

    /** Do the work that up has left to the background. */
    @Mojo(name = "finish", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Finish extends CommandMojo {}

    /** Make all workers stop the background work after their batch. */
    @Mojo(name = "pause", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Pause extends CommandMojo {}

    /** Let the workers go on with work that is paused or has failed. */
    @Mojo(name = "resume", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Resume extends CommandMojo {}

    /** Revert the last script and apply it again. */
    @Mojo(name = "redo", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Redo extends CommandMojo {}

    /** Revert every script. */
    @Mojo(name = "reset", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Reset extends CommandMojo {}

    /** Drop every object, then apply all scripts. */
    @Mojo(name = "fresh", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Fresh extends CommandMojo {}

    /** Write an empty script into today's folder. */
    @Mojo(name = "new", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    public static final class New extends CommandMojo {}

    /** Write the next migration from the JPA entities. */
    @Mojo(name = "generate", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Generate extends CommandMojo {}

    /** Find changes to the JPA entities that no script has followed. */
    @Mojo(name = "check-entities", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class CheckEntities extends CommandMojo {}

    /** Write one script that replaces all up to ID; delete nothing. */
    @Mojo(name = "squash", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Squash extends CommandMojo {}

    /** Print the id of the script applied last. */
    @Mojo(name = "current", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Current extends CommandMojo {}

    /** Record the pending scripts up to ID as applied, without running them. */
    @Mojo(name = "baseline", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Baseline extends CommandMojo {}

    /** Take over the history of the layout's tool. */
    @Mojo(name = "adopt", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Adopt extends CommandMojo {}

    /** Rewrite the scripts in Pilgrim's layout, in place or into DIR. */
    @Mojo(name = "convert", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Convert extends CommandMojo {}

    /** Find dangerous statements in the pending scripts or, with only a driver, in all. */
    @Mojo(name = "lint", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Lint extends CommandMojo {}

    /** Run every script up, down and up on a scratch database. */
    @Mojo(name = "rehearse", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Rehearse extends CommandMojo {}

    /** Find changes to the schema that no script made. */
    @Mojo(name = "drift", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Drift extends CommandMojo {}

    /** Write the schema and the history to the schema file. */
    @Mojo(name = "dump", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Dump extends CommandMojo {}

    /** Fill an empty database from the schema file. */
    @Mojo(name = "load", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Load extends CommandMojo {}

    /** Create the database. */
    @Mojo(name = "create", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Create extends CommandMojo {}

    /** Drop the database. */
    @Mojo(name = "drop", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Drop extends CommandMojo {}

    /** Wait until the server takes connections, by default for up to a minute. */
    @Mojo(name = "wait", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Wait extends CommandMojo {}

    /** Fail on a pending, drifted, failed or missing script; write nothing. */
    @Mojo(name = "validate", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Validate extends CommandMojo {}

    /** Settle a failed, drifted, missing or renamed script. */
    @Mojo(name = "repair", threadSafe = true, requiresDependencyResolution = ResolutionScope.RUNTIME)
    @Execute(phase = LifecyclePhase.COMPILE)
    public static final class Repair extends CommandMojo {}

    /** Apply what is pending before the project is compiled, as a code generator needs it. */
    @Mojo(
            name = "up-from-sources",
            threadSafe = true,
            defaultPhase = LifecyclePhase.GENERATE_SOURCES,
            requiresDependencyResolution = ResolutionScope.RUNTIME)
    public static final class UpFromSources extends CommandMojo {}

    /** Drop every object and apply all scripts before the project is compiled, on a database of the build's own. */
    @Mojo(
            name = "fresh-from-sources",
            threadSafe = true,
            defaultPhase = LifecyclePhase.GENERATE_SOURCES,
            requiresDependencyResolution = ResolutionScope.RUNTIME)
    public static final class FreshFromSources extends CommandMojo {}
}
