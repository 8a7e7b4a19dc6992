package dev.pilgrim.internal.migration.layout;

import dev.pilgrim.internal.migration.source.ScriptOrigin;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The data in the first line of a converted script whose SQL Liquibase generated from a changeset.
 *
 * @param scripts the number of scripts that the conversion wrote
 * @param checksums Liquibase's own checksums, if the changeset runs again when it changes
 */
public record ChangesetMark(int scripts, boolean hasLabels, List<String> checksums) {
    private static final Pattern FORM = Pattern.compile("one of (\\d{1,9})( labels)?((?: \\d+:\\w+)*)");

    /** Parses the origin's mark. Returns null if Liquibase did not generate the script's SQL. */
    public static @Nullable ChangesetMark of(@Nullable ScriptOrigin origin) {
        Matcher mark = FORM.matcher(
                origin != null && origin.layout().equals(LiquibaseLayout.NAME)
                        ? origin.mark().get()
                        : "");
        return mark.matches()
                ? new ChangesetMark(
                        Integer.parseInt(mark.group(1)),
                        mark.group(2) != null,
                        mark.group(3).isEmpty()
                                ? List.of()
                                : List.of(mark.group(3).strip().split(" ", -1)))
                : null;
    }

    /**
     * Returns the origin of a script made from the changeset. {@code part} counts from 1, since a changeset may become
     * several scripts.
     */
    public ScriptOrigin origin(String changeset, int part) {
        String text = "one of " + scripts + (hasLabels ? " labels" : "")
                + (checksums.isEmpty() ? "" : " " + String.join(" ", checksums));
        return new ScriptOrigin(
                LiquibaseLayout.NAME, oneLine(changeset) + (part > 1 ? " (part " + part + ")" : ""), () -> text, "");
    }

    static String changesetOf(ScriptOrigin origin) {
        return origin.id().replaceFirst(" \\(part \\d+\\)$", "");
    }

    static String oneLine(String id) {
        return id.replaceAll("[\\p{Cntrl}\\u0085\\u2028\\u2029]", " ").strip();
    }

    /** Whether Liquibase would run the changeset again on a database that has the stored checksum. */
    boolean differsFrom(String stored) {
        return !checksums.isEmpty() && !stored.isEmpty() && !checksums.contains(stored);
    }
}
