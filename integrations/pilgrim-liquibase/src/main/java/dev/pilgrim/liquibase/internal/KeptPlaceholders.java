package dev.pilgrim.liquibase.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner.Source;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import liquibase.changelog.ChangeSet;
import liquibase.database.Database;
import liquibase.exception.LiquibaseException;
import org.jspecify.annotations.Nullable;

/**
 * Turns the given parameters into placeholders, so that their values stay out of the SQL. The changelog is parsed a
 * second time, as a "twin", with a unique marker word for each parameter. If the twin's SQL with the values filled in
 * equals the SQL that ran, the marker words become placeholders.
 */
final class KeptPlaceholders {

    private final Map<String, String> values;
    private final Map<String, String> words = new TreeMap<>();
    private final IdentityHashMap<ChangeSet, ChangeSet> twins = new IdentityHashMap<>();

    KeptPlaceholders(Source source, Set<String> contexts, Changelog changelog, Database database) {
        values = source.parameters();
        values.keySet().forEach(name -> words.put(name, "pilgrim_value_" + words.size() + "_"));
        if (values.isEmpty()) {
            return;
        }
        List<ChangeSet> own = changelog.all();
        try {
            Changelog twin = Changelog.parse(source, contexts, database, words);
            List<ChangeSet> others = twin.all();
            if (others.size() != own.size()) {
                throw new LiquibaseException("It decides which changesets there are.");
            }
            others.forEach(twin::filterAsForRun);
            IntStream.range(0, own.size()).forEach(i -> twins.put(own.get(i), others.get(i)));
        } catch (Exception e) {
            throw Effect.NOTHING_WRITTEN.failure(
                    "The changelog has a parameter where no placeholder can stand: "
                            + withPlaceholders(String.valueOf(e.getMessage())),
                    "Make it a property of the changelog, with one value for all databases.");
        }
    }

    /** Returns the same changeset from the twin changelog, or null if there are no parameters. */
    @Nullable
    ChangeSet twinOf(ChangeSet changeSet) {
        return twins.get(changeSet);
    }

    /**
     * Returns a non-SQL text of the changeset, such as its comment, with placeholders in place of the parameters'
     * values.
     */
    String text(ChangeSet changeSet, Function<ChangeSet, String> part) {
        return withPlaceholders(part.apply(twins.getOrDefault(changeSet, changeSet)));
    }

    /**
     * Returns the sent statements with placeholders in place of the parameters' values.
     *
     * @param ofTwin the twin's statements, or null if Liquibase could not generate them
     */
    List<String> restore(ChangeSet changeSet, List<String> sent, @Nullable List<String> ofTwin) {
        if (twinOf(changeSet) == null) {
            return sent;
        }
        List<String> restored = new ArrayList<>();
        for (int i = 0; i < sent.size(); i++) {
            String twin = ofTwin == null || i >= ofTwin.size() ? "" : ofTwin.get(i);
            String filled = twin;
            for (Map.Entry<String, String> word : words.entrySet()) {
                filled = filled.replace(word.getValue(), requireNonNull(values.get(word.getKey())));
            }
            if (!withoutTimes(filled).equals(withoutTimes(sent.get(i)))) {
                throw Effect.NOTHING_WRITTEN.failure(
                        Changelog.idOf(changeSet) + " has one of the parameters " + words.keySet()
                                + " where no placeholder can stand: Liquibase changes its value, or decides by it.",
                        "If it is a name, convert with a value in lower case. Otherwise make it a property of the changelog, with one value for all databases.");
            }
            restored.add(withPlaceholders(twin));
        }
        return restored;
    }

    /**
     * Removes the time of day from timestamps, since the changeset and its twin read the clock at different moments.
     */
    private static String withoutTimes(String sql) {
        return sql.replaceAll("(?<=\\d-\\d\\d[ T])\\d\\d:[\\d:.]+", "");
    }

    private String withPlaceholders(String text) {
        String result = text;
        for (Map.Entry<String, String> word : words.entrySet()) {
            result = result.replace(word.getValue(), "${" + word.getKey() + "}");
        }
        return result;
    }
}
