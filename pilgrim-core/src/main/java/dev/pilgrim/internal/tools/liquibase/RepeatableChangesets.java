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
 * Decides which changesets may become repeatable scripts, which run last. A run on a new database cannot show how a new
 * order affects existing rows. So only views and routines that no other changeset names may move behind a later
 * changeset.
 */
final class RepeatableChangesets {
    private static final Pattern DEFINITION = Pattern.compile(
            "(?:\\s|--[^\\n]*+|/\\*.*?\\*/)*+(?:create|alter|drop)\\s[^(]*?\\b(?<!materialized\\s)(view|function|procedure)\\s++(?:if\\s+(?:not\\s+)?exists\\s+)?+(?:[^\\s(]+\\.)?\\W?(\\w+)",
            Pattern.DOTALL);
    private static final Pattern OTHER_OBJECT = Pattern.compile("\\b(table|trigger|index|event)\\b");

    private RepeatableChangesets() {}

    /**
     * Returns the indexes of the changesets that may become repeatable.
     *
     * @param mayPass whether a changeset may move behind a run-once changeset at all
     */
    static BitSet among(List<RenderedChangeset> changesets, boolean mayPass) {
        BitSet repeatable = new BitSet();
        Set<String> ofAll = new HashSet<>();
        changesets.stream()
                .filter(changeset -> definitions(changeset) == null)
                .forEach(changeset -> ofAll.addAll(words(changeset)));
        // Repeats until no word is added, since a routine may be called through another routine.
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

    /**
     * Returns whether another changeset names a view or routine that this changeset defines. For a routine, earlier
     * changesets count too, since a trigger or a default may call it.
     */
    private static boolean isNamed(RenderedChangeset changeset, Set<String> ofLater, Set<String> ofAll) {
        return Objects.requireNonNullElse(definitions(changeset), List.<MatchResult>of()).stream()
                .anyMatch(made -> ofLater.contains(made.group(2))
                        || (!made.group(1).equals("view") && ofAll.contains(made.group(2))));
    }

    /**
     * Returns the views and routines that the changeset creates, alters or drops, or null if it does anything else too.
     */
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
