package dev.pilgrim.commands;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds misspelt settings among names that may also belong to other programs, such as environment variables. It is not
 * public API.
 */
public final class MisspeltSettingFinder {
    private static final String PREFIX = "pilgrim";

    private MisspeltSettingFinder() {}

    /**
     * Returns the known name that {@code name} is, or nearly is, or null. Letter case, separators and an index at the end do not
     * count. A known name that ends in a separator, such as {@code pilgrim.placeholders.}, stands for all names that start with it.
     */
    public static @Nullable String nearest(String name, Collection<String> known) {
        List<String> words = words(name.replaceFirst("(?i)^spring[._]", ""));
        String joined = String.join("", words);
        if (joined.length() < PREFIX.length()
                || NameSuggester.slips(joined.substring(0, PREFIX.length()), PREFIX) > 2) {
            return null;
        }
        String nearest = null;
        int least = Integer.MAX_VALUE;
        for (String candidate : known) {
            List<String> wanted = words(candidate);
            String whole = String.join("", wanted);
            boolean isPrefix = candidate.endsWith(".") || candidate.endsWith("_");
            for (int count = isPrefix ? 1 : words.size(); count <= words.size() - (isPrefix ? 1 : 0); count++) {
                int slips = NameSuggester.slips(String.join("", words.subList(0, count)), whole);
                slips = slips > 1 && Set.copyOf(wanted).equals(Set.copyOf(words)) ? 1 : slips;
                if (slips < least && slips <= allowed(whole.length() - PREFIX.length())) {
                    nearest = candidate;
                    least = slips;
                }
            }
        }
        return nearest;
    }

    private static List<String> words(String name) {
        return Pattern.compile("[^a-z0-9]+")
                .splitAsStream(name.toLowerCase(Locale.ROOT).replaceFirst("[\\W_]*\\d+[\\W_]*$", ""))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    /**
     * Returns how many typos a name of this length may have. Short names get fewer: HOME is two edits from HOST, but is
     * not a typo.
     */
    private static int allowed(int letters) {
        return letters >= 12 ? 3 : letters >= 8 ? 2 : letters >= 3 ? 1 : 0;
    }
}
