package dev.pilgrim.internal.tools.liquibase;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.internal.migration.script.EnvCondition;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Translates a changeset's contexts to the {@code env} option. Liquibase evaluates each combination of contexts, so
 * this class never parses a context expression.
 */
final class ContextTranslator {
    private static final int MOST_NAMES = 16;

    private ContextTranslator() {}

    /** Returns each set of context names under which the changeset runs, smallest first. */
    static List<Set<String>> satisfying(RenderedChangeset changeset) {
        return trueCombinations(changeset).stream()
                .boxed()
                .sorted(Comparator.comparingInt(Integer::bitCount))
                .map(combination -> names(changeset, combination))
                .toList();
    }

    /**
     * Returns the combinations of contexts under which the changeset runs. A combination is a number with one bit for
     * each active name.
     */
    private static BitSet trueCombinations(RenderedChangeset changeset) {
        if (changeset.contexts().size() > MOST_NAMES
                || !changeset.contexts().stream().allMatch(EnvCondition::isName)) {
            throw NOTHING_WRITTEN.failure(
                    "The contexts of " + changeset.id() + " cannot become environments: "
                            + Excerpt.line(changeset.contexts().toString(), 300) + ".",
                    "Use at most " + MOST_NAMES + " in one changeset, with letters, digits and _.+@- in their names.");
        }
        BitSet holds = new BitSet();
        for (int combination = 0; combination < 1 << changeset.contexts().size(); combination++) {
            holds.set(combination, changeset.runsUnder().test(names(changeset, combination)));
        }
        return holds;
    }

    private static Set<String> names(RenderedChangeset changeset, int combination) {
        return IntStream.range(0, changeset.contexts().size())
                .filter(i -> (combination >> i & 1) == 1)
                .mapToObj(changeset.contexts()::get)
                .collect(Collectors.toSet());
    }

    /** Returns the value of the changeset's {@code env} option, or "" if the changeset runs everywhere. */
    static String env(RenderedChangeset changeset) {
        BitSet holds = trueCombinations(changeset);
        int count = changeset.contexts().size();
        BitSet open = (BitSet) holds.clone();
        List<String> alternatives = new ArrayList<>();
        for (int combination = open.nextSetBit(0); combination >= 0; combination = open.nextSetBit(0)) {
            int fixed = (1 << count) - 1;
            for (int i = 0; i < count; i++) {
                int fewer = fixed & ~(1 << i);
                // Only the first alternative may consist of negations alone.
                boolean staysPositive = combination == 0 || (combination & fewer) != 0;
                fixed = staysPositive && alike(combination, fewer, count).allMatch(holds::get) ? fewer : fixed;
            }
            alike(combination, fixed, count).forEach(open::clear);
            alternatives.add(words(changeset.contexts(), combination, fixed));
        }
        return String.join(",", alternatives);
    }

    private static IntStream alike(int combination, int fixed, int count) {
        return IntStream.range(0, 1 << count).filter(other -> (other & fixed) == (combination & fixed));
    }

    private static String words(List<String> names, int combination, int fixed) {
        return IntStream.range(0, names.size())
                .filter(i -> (fixed >> i & 1) == 1)
                .mapToObj(i -> ((combination >> i & 1) == 1 ? "" : "!") + names.get(i))
                .collect(Collectors.joining("&"));
    }
}
