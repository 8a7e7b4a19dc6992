package dev.pilgrim.internal.tools.liquibase;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Which changesets may become repeatable scripts, and so run last. A new database cannot show what the order does to rows, so only
 * views and routines that no other changeset names may pass a later one.
 */
final class RepeatableChangesets {
    private static final Pattern DEFINITION = Pattern.compile(
            "(?:\\s|--[^\\n]*+|/\\*.*?\\*/)*+(?:create|alter|drop)\\s[^(]*?\\b(?<!materialized\\s)(view|function|procedure)\\s++(?:if\\s+(?:not\\s+)?exists\\s+)?+(?:[^\\s(]+\\.)?\\W?(\\w+)",
            Pattern.DOTALL);
    private static final Pattern OTHER_OBJECT = Pattern.compile("\\b(table|trigger|index|event)\\b");

    private RepeatableChangesets() {}

    /** @param mayPass false if no changeset at all may pass one that runs once */
    static BitSet among(List<RenderedChangeset> changesets, boolean mayPass) {
        BitSet repeatable = new BitSet();
        Set<String> ofAll = new HashSet<>();
        changesets.stream()
                .filter(changeset -> definitions(changeset) == null)
                .forEach(changeset -> ofAll.addAll(words(changeset)));
        // A routine may be reached through another one.
        for (int size = -1; size < ofAll.size(); ) {
            size = ofAll.size();
            changesets.stream()
                    .filter(changeset -> isNamed(changeset, Set.of(), ofAll))
                    .forEach(changeset -> ofAll.addAll(words(changeset)));
        }
        Set<String> ofLater = new HashSet<>();
        boolean isLast = true;
        for (int i = changesets.size() - 1; i >= 0; i--) {
            RenderedChangeset changeset = changesets.get(i);
            boolean passes = mayPass && definitions(changeset) != null && !isNamed(changeset, ofLater, ofAll);
            if (changeset.repeats() && !changeset.hasCode() && (isLast || passes)) {
                repeatable.set(i);
            } else {
                isLast = false;
                ofLater.addAll(words(changeset));
            }
        }
        return repeatable;
    }

    /** An earlier trigger or default may call a routine. */
    private static boolean isNamed(RenderedChangeset changeset, Set<String> ofLater, Set<String> ofAll) {
        return Objects.requireNonNullElse(definitions(changeset), List.<MatchResult>of()).stream()
                .anyMatch(made -> ofLater.contains(made.group(2))
                        || (!made.group(1).equals("view") && ofAll.contains(made.group(2))));
    }

    /** Null if it does anything else too. */
    private static @Nullable List<MatchResult> definitions(RenderedChangeset changeset) {
        List<MatchResult> definitions = new ArrayList<>();
        for (String statement : changeset.statements()) {
            Matcher found = DEFINITION.matcher(statement.toLowerCase(Locale.ROOT));
            if (!found.lookingAt()
                    || OTHER_OBJECT
                            .matcher(found.group().substring(0, found.start(1)))
                            .find()) {
                return null;
            }
            definitions.add(found.toMatchResult());
        }
        return definitions;
    }

    private static List<String> words(RenderedChangeset changeset) {
        return List.of(String.join(" ", changeset.statements())
                .toLowerCase(Locale.ROOT)
                .split("\\W+", -1));
    }
}
