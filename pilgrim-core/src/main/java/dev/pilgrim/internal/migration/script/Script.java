package dev.pilgrim.internal.migration.script;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.files.CachedResource;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.TextPlaceholders;
import dev.pilgrim.internal.migration.source.ToolRules;
import dev.pilgrim.internal.migration.source.ToolScript;
import dev.pilgrim.internal.migration.source.TranslatedScript;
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

/** One migration script. Caches its checksum and its outline. */
public final class Script {
    /** The maximum size of a script text that the history stores. */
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
    private ToolRules rules = ToolRules.PILGRIMS;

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

    /** Creates a script for a file in Pilgrim's layout. A null {@code place} makes the script repeatable. */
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
        script.rules = sources.rules();
        return script;
    }

    public static Script of(ScriptId place, JavaMigrationText javaMigration) {
        return of(place.toString(), ScriptRole.VERSIONED, place, javaMigration);
    }

    /** Creates a script for a Java migration that is ordered among another tool's scripts. */
    public static Script of(ScriptOrigin origin, JavaMigrationText text) {
        boolean repeats = requireNonNull(origin.inTool()).isRepeatable();
        Script script = of(origin.id(), repeats ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED, null, text);
        script.origin = origin;
        if (text.isCode() && text.migration().checksum() == null) {
            // Use the stub's checksum, so that a process that finds the class but cannot load it reports no drift.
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

    /**
     * Creates a script for a Java migration that replaces a {@code needs:java} stub file. The script keeps the file's
     * id and checksum, so a process without the class sees the same values.
     */
    public static Script standingIn(Script file, JavaMigrationText javaMigration) {
        Script script = of(file.id, ScriptRole.VERSIONED, file.place, javaMigration);
        script.checksum = file.checksum();
        script.header = file.header();
        script.origin = file.origin();
        return script;
    }

    /** Creates a script for a file outside the configured locations. */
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

    /**
     * Creates a script from the text stored in the history. The id decides whether the other tool's rules apply.
     */
    public static Script stored(String id, ScriptRole role, String text, Sources sources) {
        Script script = ofText(id, role, text, sources.placeholders());
        script.rules = id.indexOf('/') < 0 ? sources.rules() : ToolRules.PILGRIMS;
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

    /** Returns the location of the script's file. */
    public String file() {
        return resource.origin();
    }

    public ScriptRole role() {
        return role;
    }

    /** Returns the Java migration behind this script, or null. */
    public @Nullable JavaMigrationText javaMigration() {
        return javaMigration;
    }

    /** Whether the script runs as Java code and has no SQL. */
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

    /** Returns the translation from another layout, or null for a file in Pilgrim's layout. */
    public @Nullable TranslatedScript draft() {
        return draft;
    }

    /** Returns the script's present or former identity in another tool's layout, or null if there is none. */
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

    /** Returns the checksum that a converted file had before conversion: the hash of the text after its first line. */
    public String formerChecksum() {
        MessageDigest digest = Checksum.newDigest();
        try (InputStream text = NormalizedText.of(resource.open(), encoding)) {
            for (int b = text.read(); b >= 0 && b != '\n'; b = text.read()) {
                // Skip the first line.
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

    /** Returns the view of the tool that the script was written for; see {@link ScriptOrigin#inTool}. */
    public @Nullable ToolScript inTool() {
        return origin == null ? null : origin.inTool();
    }

    /** Returns what replaces placeholders before the text is split. Returns null if they are replaced after splitting, or not at all. */
    public @Nullable TextPlaceholders textPlaceholders(Splitter.Lexers lexers) {
        return replacesBeforeSplitting() ? rules.placeholders(id, inTool(), placeholders, lexers.facts()) : null;
    }

    /**
     * Returns a copy that is split before placeholders are replaced, which is how Pilgrim's first release splits each
     * script. Returns null if this script is split that way already.
     */
    public @Nullable Script splitAsWritten() {
        Script written = new Script(id, role, resource, encoding, placeholders, place, draft);
        written.origin = origin;
        return replacesBeforeSplitting() ? written : null;
    }

    public boolean replacesBeforeSplitting() {
        return rules.replacesBeforeSplitting();
    }

    /** Returns the placeholder values that are put into each statement after splitting. */
    Map<String, String> placeholders(Splitter.Lexers lexers, @Nullable ScriptOrigin origin) {
        Map<String, String> values = replacesBeforeSplitting() ? Map.of() : withBuiltIn(lexers, origin);
        if (Placeholders.valueOf(Placement.BATCH, values) != null
                && header().placement().batch() != null) {
            // Keeps a user's placeholder of that name from replacing the range.
            values = new HashMap<>(values);
            values.put(Placement.BATCH, "${" + Placement.BATCH + "}");
        }
        return values;
    }

    /** Returns the configured placeholder values, plus the built-in values of the tool that the script comes from. */
    private Map<String, String> withBuiltIn(Splitter.Lexers lexers, @Nullable ScriptOrigin origin) {
        if (origin == null || !Layouts.names().contains(origin.layout())) {
            return placeholders;
        }
        Map<String, String> all = new HashMap<>(Layouts.named(origin.layout()).placeholders(origin, lexers.facts()));
        all.putAll(placeholders);
        return all;
    }

    /** Returns the marker syntax. For a translated script, it keeps the line numbers of the original file. */
    MarkerSyntax markers() {
        return draft == null ? new PilgrimMarkers() : new PilgrimMarkers(draft.upLine(), draft.downLine());
    }

    /** Returns the checksum of the text, without parsing the text. */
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

    /** Computes the checksum in advance with the fast hasher, if the file is small and needs no normalising. */
    public void hashQuickly(QuickHasher hasher) {
        String quick = checksum == null && encoding.equals(UTF_8) ? hasher.hash(resource) : null;
        if (quick != null) {
            checksum = quick;
        }
    }

    /** Returns what a run must know before it starts the script. The first call splits the whole text. */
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

    /** Returns the name of a placeholder that {@code needs} lists and that has no value, or null. */
    public @Nullable String missingPlaceholder(Placement placement) {
        for (String need : placement.needs()) {
            if (need.startsWith("${")
                    && Placeholders.valueOf(need.substring(2, need.length() - 1), placeholders) == null) {
                return need.substring(2, need.length() - 1);
            }
        }
        return null;
    }

    /** Whether a run may refuse the script, so that the user must record it by hand. */
    public boolean mayBeRefused() {
        return draft != null
                ? draft.refusal() != null
                : header().placement().needsJava() || header().placement().assumesNewDatabase();
    }

    /** Whether the script has SQL that can be split. If not, a run that reaches the script reports why. */
    public boolean isReadable(Splitter.Lexers lexers) {
        try {
            return !isCode() && outline(lexers).ignoredBecause() == null;
        } catch (PilgrimException cannotRun) {
            return false;
        }
    }

    /** Streams the statements of one section. The reader checks the text against the outline's checksum. */
    public SectionReader open(Direction direction, Splitter.Lexers lexers) {
        return new SectionReader(this, outline(lexers), direction, lexers);
    }

    /** Returns the normalised text, or null if the script is Java code or is too large for the history. */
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
