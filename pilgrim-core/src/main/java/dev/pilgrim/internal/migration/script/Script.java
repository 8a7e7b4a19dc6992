package dev.pilgrim.internal.migration.script;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.flyway.FlywayName;
import dev.pilgrim.internal.flyway.FlywayPlaceholders;
import dev.pilgrim.internal.flyway.FlywayScript;
import dev.pilgrim.internal.flyway.FlywaySettings;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.files.CachedResource;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.files.Sources;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.layout.ScriptOrigin;
import dev.pilgrim.internal.migration.layout.ScriptRole;
import dev.pilgrim.internal.migration.layout.TranslatedScript;
import dev.pilgrim.internal.sql.MarkerSyntax;
import dev.pilgrim.internal.sql.Placeholders;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One script. It remembers its checksum and its outline. */
public final class Script {
    /** The history keeps a text up to this size. */
    public static final int MAX_STORED_BYTES = 1 << 20;

    private final String id;
    private final ScriptRole role;
    private final Charset encoding;
    private final Map<String, String> placeholders;
    private final @Nullable ScriptId place;
    private final @Nullable TranslatedScript draft;
    private Resource resource;
    private volatile @Nullable String checksum;
    private volatile @Nullable ScriptOutline outline;
    private volatile @Nullable ScriptHeader header;
    private @Nullable JavaMigrationText javaMigration;
    private @Nullable ScriptOrigin origin;
    private @Nullable FlywaySettings flyway;

    private Script(
            String id,
            ScriptRole role,
            Resource resource,
            Charset encoding,
            Map<String, String> placeholders,
            @Nullable ScriptId place,
            @Nullable TranslatedScript draft) {
        this.id = id;
        this.role = role;
        this.resource = resource;
        this.encoding = encoding;
        this.placeholders = placeholders;
        this.place = place;
        this.draft = draft;
    }

    /** A file in Pilgrim's layout. One without a place in the order is repeatable. */
    public static Script own(String id, @Nullable ScriptId place, Resource resource, Sources sources) {
        return new Script(
                id,
                place == null ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED,
                resource,
                sources.encoding(),
                sources.placeholders(),
                place,
                null);
    }

    public static Script of(TranslatedScript draft, Sources sources) {
        Map<String, String> placeholders = new HashMap<>(draft.placeholders());
        placeholders.replaceAll(
                (name, own) -> Objects.requireNonNullElse(Placeholders.valueOf(name, sources.placeholders()), own));
        placeholders.putAll(sources.placeholders());
        Script script = new Script(draft.origin().id(), draft.role(), draft.text(), UTF_8, placeholders, null, draft);
        script.origin = draft.origin();
        script.flyway = sources.areFlyways() ? sources.flyway() : null;
        return script;
    }

    public static Script of(ScriptId place, JavaMigrationText javaMigration) {
        return of(place.toString(), ScriptRole.VERSIONED, place, javaMigration);
    }

    /** A Java migration that has its place among Flyway's scripts. */
    public static Script of(JavaMigration migration, FlywayName name) {
        JavaMigrationText text = new JavaMigrationText(migration);
        Script script =
                of(migration.id(), name.isRepeatable() ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED, null, text);
        script.origin = ScriptOrigin.of(migration.id(), text.inFlyway(name));
        if (text.isCode() && migration.checksum() == null) {
            // A process that sees the class and cannot load it then finds no drift.
            script.checksum = Checksum.of(TranslatedScript.OF_CODE.getBytes(UTF_8));
        }
        return script;
    }

    private static Script of(String id, ScriptRole role, @Nullable ScriptId place, JavaMigrationText javaMigration) {
        Script script = new Script(id, role, javaMigration, UTF_8, Map.of(), place, null);
        script.javaMigration = javaMigration;
        script.checksum = javaMigration.checksum();
        script.header = ScriptHeader.read(new MemoryResource(javaMigration.upMarker(), javaMigration.origin()), UTF_8);
        return script;
    }

    /** A Java migration in the place of a file that needs one. A process without the class sees the same id and checksum. */
    public static Script standingIn(Script file, JavaMigrationText javaMigration) {
        Script script = of(file.id, ScriptRole.VERSIONED, file.place, javaMigration);
        script.checksum = file.checksum();
        script.header = file.header();
        script.origin = file.origin();
        return script;
    }

    /** A file that is in no location. */
    public static Script ofFile(String id, Path file, Map<String, String> placeholders) {
        Resource resource = new Resource() {
            @Override
            public InputStream open() throws IOException {
                return Files.newInputStream(file);
            }

            @Override
            public long size() {
                return file.toFile().length();
            }

            @Override
            public String origin() {
                return file.toString();
            }
        };
        return unlisted(id, resource, placeholders);
    }

    public static Script unlisted(String id, Resource resource, Map<String, String> placeholders) {
        return new Script(id, ScriptRole.VERSIONED, resource, UTF_8, placeholders, null, null);
    }

    /** A script from the text in the history, under the rules of the layout that its id belongs to. */
    public static Script stored(String id, ScriptRole role, String text, Sources sources) {
        Script script = ofText(id, role, text, sources.placeholders());
        script.flyway = sources.areFlyways() && id.indexOf('/') < 0 ? sources.flyway() : null;
        return script;
    }

    public static Script ofText(String id, ScriptRole role, String text, Map<String, String> placeholders) {
        return new Script(
                id, role, new MemoryResource(text, "the text in the history"), UTF_8, placeholders, null, null);
    }

    public void remember(AtomicLong budget) {
        resource = javaMigration != null ? javaMigration : new CachedResource(resource, budget, MAX_STORED_BYTES);
    }

    public String id() {
        return id;
    }

    /** Where its file is. */
    public String file() {
        return resource.origin();
    }

    public ScriptRole role() {
        return role;
    }

    /** The Java migration that it stands for, or null. */
    public @Nullable JavaMigrationText javaMigration() {
        return javaMigration;
    }

    /** Whether it runs as Java, and has no SQL. */
    public boolean isCode() {
        return javaMigration != null && javaMigration.isCode();
    }

    public ScriptHeader header() {
        ScriptHeader known = header;
        if (known == null) {
            known = draft != null ? ScriptHeader.PLAIN : ScriptHeader.read(resource, encoding);
            header = known;
        }
        return known;
    }

    /** How it came from another layout, or null for a file in Pilgrim's. */
    public @Nullable TranslatedScript draft() {
        return draft;
    }

    /** Its name in another tool's layout, present or former; null if it never had one. */
    public @Nullable ScriptOrigin origin() {
        if (draft != null || javaMigration != null) {
            return origin;
        }
        try (InputStream text = NormalizedText.of(resource.open(), encoding)) {
            String start = new String(text.readNBytes(2048), UTF_8);
            return start.startsWith(ScriptOrigin.PREFIX) ? ScriptOrigin.inHeader(start.split("\n", 2)[0]) : null;
        } catch (TextException | IOException reportedWithItsChecksum) {
            return null;
        }
    }

    /** The checksum that a converted file had before it got its first line. */
    public String formerChecksum() {
        MessageDigest digest = Checksum.newDigest();
        try (InputStream text = NormalizedText.of(resource.open(), encoding)) {
            for (int b = text.read(); b >= 0 && b != '\n'; b = text.read()) {
                // Passes the first line.
            }
            text.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
            return Checksum.finish(digest);
        } catch (TextException e) {
            throw e.in(id);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    public boolean tiesWith(Script other) {
        return place != null && other.place != null && place.tiesWith(other.place);
    }

    /** What Flyway knows of it, if it is read in place in that layout. */
    public @Nullable FlywayScript inFlyway() {
        return origin == null ? null : origin.flyway();
    }

    /** What replaces its placeholders before it is split, or null if that is done afterwards or not at all. */
    public @Nullable FlywayPlaceholders flywayPlaceholders(Splitter.Lexers lexers) {
        FlywayScript known = inFlyway();
        return flyway != null
                        && (known != null ? known.replacesPlaceholders() : flyway.flag("placeholderreplacement", true))
                ? new FlywayPlaceholders(
                        flyway,
                        withBuiltIn(lexers, origin != null ? origin : ScriptOrigin.of(FlywaySettings.LAYOUT, id)))
                : null;
    }

    /** The same script as the first release split it, before any placeholder was replaced; or null if that makes no difference. */
    public @Nullable Script splitAsWritten() {
        Script written = new Script(id, role, resource, encoding, placeholders, place, draft);
        written.origin = origin;
        return flyway == null ? null : written;
    }

    /** Whether its placeholders follow Flyway's rules. */
    public boolean isFlyways() {
        return flyway != null;
    }

    /** The values that are put into single statements. */
    Map<String, String> placeholders(Splitter.Lexers lexers, @Nullable ScriptOrigin origin) {
        return isFlyways() ? Map.of() : withBuiltIn(lexers, origin);
    }

    /** The configured values and, for a script from another tool, those that it has built in. */
    private Map<String, String> withBuiltIn(Splitter.Lexers lexers, @Nullable ScriptOrigin origin) {
        if (origin == null || !Layouts.names().contains(origin.layout())) {
            return placeholders;
        }
        Map<String, String> all = new HashMap<>(Layouts.named(origin.layout()).placeholders(origin, lexers.facts()));
        all.putAll(placeholders);
        return all;
    }

    /** Reads the markers, and numbers the lines after them as the original file does. */
    MarkerSyntax markers() {
        return draft == null ? new PilgrimMarkers() : new PilgrimMarkers(draft.upLine(), draft.downLine());
    }

    /** Hashes the text without looking into it. */
    public String checksum() {
        String known = checksum;
        if (known == null) {
            try (ScriptText text = read()) {
                known = text.checksum();
            } catch (TextException e) {
                throw e.in(id);
            }
            checksum = known;
        }
        return known;
    }

    public boolean isHashed() {
        return checksum != null;
    }

    /** Spares {@link #checksum} its work if the file is small and plain. */
    public void hashQuickly(QuickHasher hasher) {
        String quick = checksum == null && encoding.equals(UTF_8) ? hasher.hash(resource) : null;
        if (quick != null) {
            checksum = quick;
        }
    }

    /** Splits all of the text once, and keeps what a run has to know beforehand. */
    public ScriptOutline outline(Splitter.Lexers lexers) {
        if (draft != null && draft.refusal() != null) {
            throw UNSTATED.failure(
                    "Pilgrim cannot run " + id + ": " + draft.refusal() + ".",
                    Phrase.of(
                            (draft.refusal().endsWith("class path")
                                            ? "Put both there, with `--classpath` on the command line."
                                            : "Rewrite it.")
                                    + " Or go up to the script before it, apply it by other means, and record that with ",
                            Phrase.command("baseline", id),
                            "."));
        }
        ScriptOutline known = outline;
        if (known == null) {
            known = OutlineReader.outline(this, lexers);
            outline = known;
            checksum = javaMigration == null ? known.checksum() : checksum;
        }
        if (known.ignoredBecause() == null
                && known.section(Direction.UP).options().placement().needsJava()) {
            throw UNSTATED.failure(
                    "Pilgrim cannot run " + id + ": it keeps the place of code that ran under Liquibase.",
                    Phrase.of(
                            "Write a JavaMigration with the id " + id.replaceFirst("\\.sql$", "")
                                    + ", and keep the file. Or go up to the script before it, do its work by other means, and record that with ",
                            Phrase.command("baseline", id),
                            "."));
        }
        return known;
    }

    /** The name of a placeholder that it needs and that has no value, or null. */
    public @Nullable String missingPlaceholder(Placement placement) {
        for (String need : placement.needs()) {
            if (need.startsWith("${")
                    && Placeholders.valueOf(need.substring(2, need.length() - 1), placeholders) == null) {
                return need.substring(2, need.length() - 1);
            }
        }
        return null;
    }

    /** Whether a run may refuse it, so that its user records it by hand. */
    public boolean mayBeRefused() {
        return draft != null
                ? draft.refusal() != null
                : header().placement().needsJava() || header().placement().assumesNewDatabase();
    }

    /** Whether it has SQL that can be split. If not, a run that reaches it says why. */
    public boolean isReadable(Splitter.Lexers lexers) {
        try {
            return !isCode() && outline(lexers).ignoredBecause() == null;
        } catch (PilgrimException cannotRun) {
            return false;
        }
    }

    /** Streams one section's statements. The text is held against the outline's checksum. */
    public SectionReader open(Direction direction, Splitter.Lexers lexers) {
        return new SectionReader(this, outline(lexers), direction, lexers);
    }

    /** The normalised text, or null if it has none or is too large for the history. */
    public @Nullable String text() {
        if (isCode()) {
            return null;
        }
        try (ScriptText text = read()) {
            return text.whole();
        } catch (TextException e) {
            throw e.in(id);
        }
    }

    ScriptText read() {
        try {
            return new ScriptText(this, resource, encoding);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    PilgrimException unreadable(Exception cause) {
        return new PilgrimException(
                "Cannot read " + resource.origin() + ": " + cause.getMessage(),
                "Check the file and its permissions.",
                cause);
    }
}
