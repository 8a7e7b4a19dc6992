package dev.pilgrim.internal.tools.generate.changes;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Finding;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.tools.findings.ToolFinding;
import dev.pilgrim.internal.tools.generate.facts.Fact;
import dev.pilgrim.internal.tools.generate.facts.SqlName;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the user's answers for a generation, and collects the open questions and the notes for the user. */
public final class PromptSession {
    private static final String ALL = "all";
    // The tokens of a list of answers. Only a comma outside quotes and parentheses separates two answers.
    private static final Pattern PART = Pattern.compile("'[^']*'|[(),]|[^'(),]+|'");

    private final Function<String, @Nullable String> user;
    private final Map<Answer, Map<String, String>> given = new EnumMap<>(Answer.class);
    private final Set<String> used = new HashSet<>();
    private final Set<Finding> findings = new LinkedHashSet<>();

    /** Creates a session that cannot ask the user. */
    public PromptSession(Map<String, String> answers) {
        this(answers, question -> null);
    }

    public PromptSession(Map<String, String> answers, Function<String, @Nullable String> user) {
        this.user = user;
        List<String> kinds = Stream.of(Answer.values()).map(Answer::word).toList();
        if (!kinds.containsAll(answers.keySet())) {
            throw new SettingsException("An answer is of no known kind.", "Use " + String.join(", ", kinds) + ".");
        }
        for (Answer kind : Answer.values()) {
            Map<String, String> items = new LinkedHashMap<>();
            for (String item : itemsOf(answers.getOrDefault(kind.word(), ""))) {
                String[] sides = item.split("=", 2);
                if ((sides.length == 2) != (kind == Answer.RENAME || kind == Answer.FILL)) {
                    throw UNSTATED.wrongSetting(
                            "`" + Excerpt.line(item, 200) + "` is not understood in " + flag(kind) + ".",
                            Phrase.of(
                                    "Write the answers as in ",
                                    Phrase.flag("rename"),
                                    "=book.title=name, ",
                                    Phrase.flag("fill"),
                                    "=book.pages=0 or ",
                                    Phrase.flag("drop"),
                                    "=book.shelf,book.row."));
                }
                items.put(SqlName.keyOf(sides[0]).replace(" ", ""), sides.length == 2 ? sides[1].strip() : "");
            }
            given.put(kind, items);
        }
    }

    private static List<String> itemsOf(String list) {
        List<String> items = new ArrayList<>(List.of(""));
        int depth = 0;
        for (Matcher part = PART.matcher(list); part.find(); ) {
            depth += part.group().equals("(") ? 1 : part.group().equals(")") ? -1 : 0;
            if (depth == 0 && part.group().equals(",")) {
                items.add("");
            } else {
                items.set(items.size() - 1, items.get(items.size() - 1) + part.group());
            }
        }
        return items.stream().filter(item -> !item.isBlank()).toList();
    }

    private static String flag(Answer kind) {
        return "--" + kind.word();
    }

    /** Returns the answer given for exactly this label and marks it as used, or returns null. */
    @Nullable
    public String answer(Answer kind, String label) {
        String answer = requireNonNull(given.get(kind)).get(label);
        if (answer != null) {
            used.add(kind + " " + label);
        }
        return answer;
    }

    /** Returns whether an answer was given for this label, without marking it as used. */
    boolean has(Answer kind, String label) {
        return requireNonNull(given.get(kind)).containsKey(label);
    }

    /** Returns whether the answer was given for this label or for {@code all}. */
    public boolean says(Answer kind, String label) {
        return answer(kind, label) != null || answer(kind, ALL) != null;
    }

    @Nullable
    String ask(String question) {
        String typed = isRefused() ? null : user.apply(question);
        return typed == null || typed.isBlank() ? null : typed.strip();
    }

    /** Asks a yes-or-no question. Returns null unless the user answers yes or no. */
    @Nullable
    Boolean confirms(String question) {
        String typed = Objects.requireNonNullElse(ask(question + " [y/n]"), "");
        return typed.matches("(?i)y(es)?|no?") ? typed.matches("(?i)y.*") : null;
    }

    public void note(String rule, String subject, String reason, CharSequence advice) {
        findings.add(ToolFinding.warning(rule, subject, reason, advice));
    }

    public void forget(String rule, String subject) {
        findings.removeIf(
                finding -> finding.rule().equals(rule) && finding.subject().equals(subject));
    }

    void refuse(String rule, String subject, String reason, CharSequence advice) {
        findings.add(ToolFinding.error(rule, subject, reason, advice));
    }

    void cannotExpress(Fact fact, String reason, CharSequence way) {
        refuse(
                "cannot-express",
                fact.label(),
                reason,
                Phrase.join(
                        " ",
                        List.of(
                                way,
                                Phrase.of(
                                        "Or write that script yourself, and generate again. To leave the schema as it is, add ",
                                        Phrase.flag("accept"),
                                        "=" + fact.label() + "."))));
    }

    boolean isRefused() {
        return findings.stream().anyMatch(Finding::isError);
    }

    public List<Finding> findings() {
        return List.copyOf(findings);
    }

    /** Refuses each answer that matched nothing, since the user may have meant it for something else. */
    public void refuseUnused() {
        given.forEach((kind, items) -> items.keySet().stream()
                .filter(label -> !label.equals(ALL) && !used.contains(kind + " " + label))
                .forEach(label -> refuse(
                        "unused-answer",
                        Excerpt.line(label, 200),
                        flag(kind) + "=" + Excerpt.line(label, 200) + " fits nothing that is to be decided",
                        "Name a table or a column as the database does, as in book.first_name. Or leave it out.")));
    }

    public void throwIfRefused() {
        List<Finding> open = findings.stream().filter(Finding::isError).toList();
        if (!open.isEmpty()) {
            List<CharSequence> lines = new ArrayList<>(List.of("The next migration needs a decision."));
            open.forEach(one -> lines.add(
                    Phrase.of("  - " + one.subject() + ": " + one.reason() + ".\n    ", HasNextStep.of(one))));
            throw Effect.NOTHING_WRITTEN.failure(
                    Phrase.join("\n", lines),
                    "Do what each line says, and generate again. Put commas between several answers of one kind.");
        }
    }
}
