package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Translates a file whose sections are marked by comments such as {@code -- +goose Up}. The original line numbers are
 * kept.
 */
final class AnnotatedFile {
    private final Pattern annotation;
    private final String layout;
    private final String id;
    private final List<String> lines;
    private final EnvironmentSubstitution environment = new EnvironmentSubstitution();
    private int up = -1;
    private int down = -1;
    private boolean noTransaction;
    private boolean substitutes;
    private @Nullable String refusal;

    private AnnotatedFile(String layout, String word, FoundFile file, Charset encoding) {
        this.annotation = Pattern.compile("(?i)\\s*--\\s*\\+" + word + "\\s+(.*?)\\s*");
        this.layout = layout;
        this.id = FoundFile.normalized(file.name());
        this.lines = LayoutText.lines(file, encoding);
    }

    static TranslatedScript read(String layout, String word, FoundFile file, Charset encoding) {
        return new AnnotatedFile(layout, word, file, encoding)
                .draft(file.resource().origin());
    }

    private TranslatedScript draft(String origin) {
        for (int i = 0; i < lines.size(); i++) {
            Matcher matcher = annotation.matcher(lines.get(i));
            if (matcher.matches()) {
                lines.set(i, translate(matcher.group(1).toLowerCase(Locale.ROOT).replaceAll("\\s+", " "), i));
            } else if (substitutes) {
                lines.set(i, environment.rewrite(lines.get(i)));
            }
        }
        if (up < 0) {
            refusal = "it has no Up marker";
            lines.clear();
            lines.add(LayoutText.UP);
            up = 0;
            down = -1;
        }
        if (down < 0) {
            down = lines.size();
            lines.add(LayoutText.DOWN);
        }
        for (int marker : noTransaction ? List.of(up, down) : List.<Integer>of()) {
            lines.set(marker, lines.get(marker).replace(LayoutText.NO_TRANSACTION, "") + LayoutText.NO_TRANSACTION);
        }
        int upLine = up + 1;
        int downLine = down + 1;
        if (down < up) {
            Collections.rotate(lines.subList(down, lines.size()), down - up);
        }
        return new TranslatedScript(
                ScriptOrigin.of(layout, id),
                ScriptRole.VERSIONED,
                new MemoryResource(String.join("\n", lines), origin),
                upLine,
                downLine,
                refusal != null ? refusal : environment.problem(),
                environment.values());
    }

    private String translate(String command, int index) {
        String options = command.endsWith(" notransaction") ? LayoutText.NO_TRANSACTION : "";
        switch (command.replace(" notransaction", "")) {
            case "up" -> {
                up = index;
                return LayoutText.UP + options;
            }
            case "down" -> {
                down = index;
                return LayoutText.DOWN + options;
            }
            case "statementbegin" -> {
                return LayoutText.BEGIN;
            }
            case "statementend" -> {
                return LayoutText.END;
            }
            case "no transaction" -> noTransaction = true;
            case "envsub on", "envsub off" -> substitutes = command.endsWith("on");
            default -> refusal = "line " + (index + 1) + " has an annotation that Pilgrim does not know";
        }
        return lines.get(index);
    }
}
