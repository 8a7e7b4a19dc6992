package dev.pilgrim.internal.plan.status;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The difference between two texts, line by line, as {@code diff -u} shows it. */
public final class UnifiedDiff {
    private static final int CONTEXT = 3;
    // Above this limit, the whole changed part is shown as replaced. That diff is correct, but may not be the shortest.
    private static final long MAX_COMPARISONS = 4_000_000;

    private UnifiedDiff() {}

    public static String of(String fromName, String from, String toName, String to) {
        List<String> edits = edits(from.split("\n", -1), to.split("\n", -1));
        StringBuilder diff = new StringBuilder("--- " + fromName + "\n+++ " + toName + "\n");
        int fromLine = 1;
        int toLine = 1;
        int shown = 0;
        for (int change = nextChange(edits, 0); change < edits.size(); change = nextChange(edits, shown)) {
            int start = Math.max(shown, change - CONTEXT);
            int last = change;
            for (int next = change;
                    next < edits.size() && next - last <= 2 * CONTEXT + 1;
                    next = nextChange(edits, next + 1)) {
                last = next;
            }
            List<String> hunk = edits.subList(start, Math.min(edits.size(), last + CONTEXT + 1));
            long fromCount = hunk.stream().filter(line -> line.charAt(0) != '+').count();
            long toCount = hunk.stream().filter(line -> line.charAt(0) != '-').count();
            fromLine += start - shown;
            toLine += start - shown;
            diff.append("@@ -" + fromLine + "," + fromCount + " +" + toLine + "," + toCount + " @@\n");
            hunk.forEach(line -> diff.append(line).append('\n'));
            fromLine += (int) fromCount;
            toLine += (int) toCount;
            shown = start + hunk.size();
        }
        return diff.toString();
    }

    private static int nextChange(List<String> edits, int from) {
        int index = from;
        while (index < edits.size() && edits.get(index).charAt(0) == ' ') {
            index++;
        }
        return index;
    }

    /** Returns every line of both texts, prefixed with a space, a minus or a plus. */
    private static List<String> edits(String[] a, String[] b) {
        int head = 0;
        while (head < a.length && head < b.length && a[head].equals(b[head])) {
            head++;
        }
        int n = a.length - head;
        int m = b.length - head;
        while (n > 0 && m > 0 && a[head + n - 1].equals(b[head + m - 1])) {
            n--;
            m--;
        }
        boolean compares = (long) n * m <= MAX_COMPARISONS;
        int[][] common = new int[compares ? n + 1 : 0][m + 1];
        for (int i = n - 1; compares && i >= 0; i--) {
            for (int j = m - 1; j >= 0; j--) {
                common[i][j] = a[head + i].equals(b[head + j])
                        ? common[i + 1][j + 1] + 1
                        : Math.max(common[i + 1][j], common[i][j + 1]);
            }
        }
        List<String> edits = new ArrayList<>();
        Arrays.stream(a, 0, head).forEach(line -> edits.add(" " + line));
        for (int i = 0, j = 0; i < n || j < m; ) {
            if (compares && i < n && j < m && a[head + i].equals(b[head + j])) {
                edits.add(" " + a[head + i++]);
                j++;
            } else if (i < n && (j == m || !compares || common[i + 1][j] >= common[i][j + 1])) {
                edits.add("-" + a[head + i++]);
            } else {
                edits.add("+" + b[head + j++]);
            }
        }
        Arrays.stream(a, head + n, a.length).forEach(line -> edits.add(" " + line));
        return edits;
    }
}
