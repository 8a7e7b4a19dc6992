package dev.pilgrim.internal.tools.generate.facts;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.schema.SqlText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The snapshot: the entities' facts at the last generation. The file is sorted and has one line per fact, so that
 * branches merge easily.
 */
public record SnapshotFile(String database, List<Fact> facts) {
    public static final String NAME = "entities.snapshot";
    private static final int FORMAT = 1;
    private static final String HEAD =
            "# The entities that the scripts provide for. Pilgrim's generate writes this file. Commit it with its scripts.\n";
    private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*\"|`[^`]*`|[^\\s(),\"`])+");
    private static final Pattern LINE =
            Pattern.compile("(?s)(%1$s)(?:\\(((?:%1$s,? ?)+)\\))? ([a-z-]+)(?: (.*))?".formatted(WORD.pattern() + "+"));

    /** Reads the snapshot in this folder, or returns null if there is none yet. */
    public static @Nullable SnapshotFile read(Path folder) {
        Path file = folder.resolve(NAME);
        if (Files.notExists(file)) {
            return null;
        }
        List<String> lines;
        try {
            lines = Files.readString(file)
                    .replaceFirst("^\\uFEFF", "")
                    .lines()
                    .map(String::strip)
                    .toList();
        } catch (IOException e) {
            throw damaged(file, "cannot be read: " + e);
        }
        String format = setting(lines, "format");
        if (format.matches("\\d+") && !format.equals("" + FORMAT)) {
            throw NOTHING_WRITTEN.failure(
                    file + " has format " + format + ", which a later Pilgrim wrote.", "Use that version.");
        } else if (!format.equals("" + FORMAT) || setting(lines, "database").isEmpty()) {
            throw damaged(file, "lacks its first lines");
        }
        List<Fact> facts = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            if (!lines.get(i).matches("|#.*|(format|database): .*")) {
                facts.add(parse(lines.get(i), file, i + 1));
            }
        }
        return new SnapshotFile(setting(lines, "database"), facts);
    }

    private static String setting(List<String> lines, String name) {
        return lines.stream()
                .filter(line -> line.startsWith(name + ": "))
                .map(line -> line.substring(name.length() + 2))
                .findFirst()
                .orElse("");
    }

    private static Fact parse(String line, Path file, int number) {
        if (line.matches("(<{7}|={7}|>{7}|\\|{7}).*")) {
            throw NOTHING_WRITTEN.failure(
                    file + " has a merge conflict in line " + number + ".",
                    "Keep the lines of both sides, and remove the markers.");
        }
        Matcher parts = LINE.matcher(line);
        FactKind kind = Stream.of(FactKind.values())
                .filter(one -> parts.matches() && one.word().equals(parts.group(3)))
                .findFirst()
                .orElseThrow(() -> damaged(file, "has a line " + number + " that is not understood"));
        return new Fact(
                kind,
                new SqlName(parts.group(1)),
                WORD.matcher(Objects.requireNonNullElse(parts.group(2), ""))
                        .results()
                        .map(name -> new SqlName(name.group()))
                        .toList(),
                Pattern.compile("\\\\(.)")
                        .matcher(Objects.requireNonNullElse(parts.group(4), ""))
                        .replaceAll(escape ->
                                escape.group(1).equals("n") ? "\n" : Matcher.quoteReplacement(escape.group(1))));
    }

    private static PilgrimException damaged(Path file, String how) {
        return NOTHING_WRITTEN.failure(file + " " + how + ".", "Restore it from version control.");
    }

    public String text() {
        return HEAD + "format: " + FORMAT + "\ndatabase: " + database + "\n\n"
                + facts.stream().map(SnapshotFile::lineOf).distinct().sorted().collect(Collectors.joining());
    }

    private static String lineOf(Fact fact) {
        return SqlText.of(
                        fact.owner().sql()
                                + (fact.columns().isEmpty() ? "" : AlterWriter.list(SqlName.sqlOf(fact.columns()))),
                        fact.kind().word(),
                        fact.detail().replace("\\", "\\\\").replaceAll("\r\n?|\n", "\\\\n"))
                + "\n";
    }

    /** Writes the snapshot and returns its file, or returns null if the file already has this text. */
    @Nullable
    public Path write(Path folder) throws IOException {
        Path file = folder.resolve(NAME);
        if (Files.exists(file) && Files.readString(file).replace("\r\n", "\n").equals(text())) {
            return null;
        }
        Files.createDirectories(folder);
        Path attributes = folder.resolve(".gitattributes");
        if (Files.notExists(file) && Files.notExists(attributes)) {
            // Without a union merge, Git reports a conflict when two branches add neighbouring lines.
            Files.writeString(attributes, NAME + " merge=union\n");
        }
        Path draft = Files.writeString(folder.resolve("." + NAME + ".new"), text());
        return Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
