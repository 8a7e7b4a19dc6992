package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.files.MemoryResource;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One changeset of Liquibase's formatted SQL, collected line by line. */
final class FormattedChangeset {
    private static final Pattern ATTRIBUTE = Pattern.compile("(\\w+):\\s*(\"[^\"]*\"|\\S+)");
    private static final Pattern ROLLBACK = Pattern.compile("(?i)\\s*--\\s*rollback\\s(.*)");
    private static final Map<String, String> HARMLESS =
            Map.of("runalways", "false", "failonerror", "true", "dbms", "all", "runwith", "jdbc");
    // The attributes that make Pilgrim refuse a changeset if they are left unhandled. Liquibase ignores unknown names,
    // and also matches these names at the end of a longer name.
    private static final Pattern NOT_HONOURED = Pattern.compile(
            ".*(runalways|failonerror|dbms|runwith|runwithspoolfile|context|contextfilter|labels|ignore|runonchange|runintransaction|splitstatements|enddelimiter|logicalfilepath)");

    private static final Pattern COMMENT = Pattern.compile("(?s)(--|#)[^\\n]*|/\\*M?!\\d*|/\\*.*?\\*/|\\*/");
    private static final Pattern KEYS_OFF = Pattern.compile(
            "(?i)(foreign_key_checks|foreign_keys|session_replication_role)[`\"]?\\s*(:?=|to\\b|\\(|',)\\s*['\"]?(0|off|false|no|replica)\\b");

    private final String id;
    private final int line;
    private final Map<String, String> attributes;
    private final List<String> up = new ArrayList<>();
    private final List<String> down = new ArrayList<>();
    private int downLine;
    private boolean inRollbackBlock;
    private @Nullable String refusal;

    FormattedChangeset(String id, int line, String attributes) {
        this.id = id;
        this.line = line;
        this.attributes = attributes(attributes);
    }

    static Map<String, String> attributes(String text) {
        Map<String, String> attributes = new TreeMap<>();
        ATTRIBUTE
                .matcher(text)
                .results()
                .forEach(pair -> attributes.put(
                        pair.group(1).toLowerCase(Locale.ROOT), pair.group(2).replaceAll("^\"|\"$", "")));
        return attributes;
    }

    void add(String text) {
        Matcher rollback = ROLLBACK.matcher(text);
        if (inRollbackBlock) {
            inRollbackBlock = !text.strip().endsWith("*/");
            down.add(inRollbackBlock ? text : text.substring(0, text.lastIndexOf("*/")));
        } else if (text.matches("(?i)\\s*/\\*\\s*liquibase\\s+rollback\\s*")) {
            inRollbackBlock = true;
            downLine = line + up.size() + 1;
        } else if (rollback.matches()) {
            downLine = down.isEmpty() ? line + up.size() : downLine;
            down.add(rollback.group(1));
        } else {
            refusal = text.matches("(?i)\\s*--\\s*precondition(s\\b|-).*") ? "it has a precondition" : refusal;
            up.add(text);
        }
    }

    boolean isIgnored() {
        return "true".equalsIgnoreCase(attributes.remove("ignore"));
    }

    TranslatedScript draft(FoundFile file, String logicalPathOfFile, Map<String, String> properties) {
        String logicalPath = Objects.requireNonNullElse(attributes.remove("logicalfilepath"), logicalPathOfFile);
        String options =
                "false".equalsIgnoreCase(attributes.remove("runintransaction")) ? LayoutText.NO_TRANSACTION : "";
        ScriptRole role = "true".equalsIgnoreCase(attributes.remove("runonchange"))
                ? ScriptRole.REPEATABLE
                : ScriptRole.VERSIONED;
        String rollback = String.join("\n", down).strip();
        boolean irreversible = down.isEmpty() || rollback.matches("(?is).*changesetId:.*");
        String mark = role == ScriptRole.VERSIONED
                ? logicalPath
                : ChangesetChecksums.mark(
                        logicalPath,
                        up,
                        properties,
                        attributes.get("enddelimiter") + ":" + isOn("splitstatements") + ":" + isOn("stripcomments")
                                + ":");
        String upText = statements(up, attributes.remove("splitstatements"), attributes.remove("enddelimiter"));
        String downText = statements(
                down, attributes.remove("rollbacksplitstatements"), attributes.remove("rollbackenddelimiter"));
        boolean empty = irreversible || rollback.matches("(?i)(empty|not required);?");
        attributes.remove("stripcomments");
        HARMLESS.forEach(attributes::remove);
        attributes.keySet().removeIf(NOT_HONOURED.asMatchPredicate().negate());
        String text = LayoutText.UP + options + "\n" + upText + "\n" + LayoutText.DOWN + options
                + (irreversible ? " irreversible" : "") + "\n" + (empty ? "" : downText);
        if (onlySwitchesKeysOff(upText)) {
            refusal = "it switches foreign keys off for later changesets, and each script starts on a clean connection";
        }
        Map<String, String> used = new HashMap<>(properties);
        used.keySet().removeIf(name -> !text.contains("${" + name + "}"));
        return new TranslatedScript(
                new ScriptOrigin(LiquibaseLayout.NAME, id, () -> mark, ""),
                role,
                new MemoryResource(text, file.resource().origin()),
                upText.startsWith(LayoutText.BEGIN) ? line - 1 : line,
                downLine,
                attributes.isEmpty() ? refusal : "it has the attribute " + String.join(", ", attributes.keySet()),
                used);
    }

    private boolean isOn(String attribute) {
        return !"false".equalsIgnoreCase(attributes.get(attribute));
    }

    /**
     * Whether the SQL turns foreign key checks off and contains only settings. Uses regular expressions, since the
     * database and its lexer are not known here.
     */
    private static boolean onlySwitchesKeysOff(String sql) {
        String code = COMMENT.matcher(sql).replaceAll(" ");
        return KEYS_OFF.matcher(code).find()
                && Arrays.stream(code.split(";", -1))
                        .allMatch(statement -> statement.matches(
                                "(?is)\\s*((set|pragma|select\\s+(pg_catalog\\.)?set_config)\\b.*)?"));
    }

    /** Joins the lines. Statements that must not be split at semicolons are each wrapped in BEGIN and END markers. */
    private static String statements(List<String> lines, @Nullable String split, @Nullable String delimiter) {
        String text = String.join("\n", lines).stripTrailing();
        boolean whole = "false".equalsIgnoreCase(split);
        if (!whole && (delimiter == null || delimiter.equals(";"))) {
            return text;
        }
        String mark = delimiter == null || delimiter.equals(";")
                ? "(?!)"
                : Pattern.quote(delimiter.replace("\\n", "").replace("\\", ""));
        // A delimiter that is a word or a slash counts only on a line of its own.
        String end = "(?im)" + (delimiter != null && delimiter.matches("(\\\\n)?(\\w+|/)") ? "^[ \\t]*" : "") + mark
                + (whole ? "\\s*\\z" : "[ \\t]*$");
        return Arrays.stream(text.split(end, -1))
                .filter(piece -> !piece.isBlank())
                // Two marker lines replace each delimiter, so later pieces drop their leading line breaks to keep the
                // original line numbers.
                .map(piece -> LayoutText.BEGIN + "\n"
                        + (text.startsWith(piece) ? piece : piece.replaceFirst("^\n\n?", "")).stripTrailing() + "\n"
                        + LayoutText.END)
                .collect(Collectors.joining("\n"));
    }
}
