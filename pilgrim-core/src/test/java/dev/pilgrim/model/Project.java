package dev.pilgrim.model;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.TreeMap;

/** A team that changes its scripts at random, and now and then makes a release. */
final class Project implements AutoCloseable {
    private final Random random;
    private final String driver;
    private final Release working;
    final Source first;
    private final List<Release> releases = new ArrayList<>();
    private int serial;
    private int day = 10;

    Project(Random random, String driver) {
        this.random = random;
        this.driver = driver;
        boolean switches = random.nextInt(3) == 0;
        working = new Release(Scripts.create(), new TreeMap<>(), switches ? "dbmate" : "pilgrim");
        first = new Source(switches ? "1_Start.sql" : "2024-01-01/1_Start.sql", 1, true, false, List.of(), List.of());
        working.put(first);
        releases.add(working.copy());
    }

    Release firstRelease() {
        return releases.get(0);
    }

    /** Mostly the newest. */
    Release anyRelease() {
        return releases.get(random.nextInt(3) > 0 ? releases.size() - 1 : random.nextInt(releases.size()));
    }

    String release() {
        StringJoiner changes = new StringJoiner(", ", "release " + releases.size() + ": ", "");
        for (int i = random.nextInt(3); i >= 0; i--) {
            changes.add(change());
        }
        releases.add(working.copy());
        return changes.toString();
    }

    int numberOf(Release release) {
        return releases.indexOf(release);
    }

    private String change() {
        List<Source> loose = working.plain().stream()
                .filter(source ->
                        !working.isSquashed(source.id()) && !source.id().endsWith("Start.sql"))
                .toList();
        int choice = random.nextInt(20);
        if (choice < 2 && !loose.isEmpty()) {
            return put("edit", pick(loose).edited(++serial));
        } else if (choice < 3 && !loose.isEmpty()) {
            return delete(pick(loose).id());
        } else if (choice < 7) {
            return put(
                    "write",
                    new Source(
                            "repeatable/v" + random.nextInt(2) + ".sql",
                            1 + random.nextInt(3),
                            true,
                            false,
                            List.of(),
                            List.of()));
        } else if (choice < 9) {
            return squash();
        } else if (choice < 10) {
            working.plain().stream()
                    .filter(source -> working.isSquashed(source.id()))
                    .forEach(source -> working.delete(source.id()));
            return "delete the squashed files";
        }
        List<Source> everywhere =
                working.plain().stream().filter(source -> !source.devOnly()).toList();
        String date = LocalDate.of(2024, 1, 1)
                .plusDays(choice < 13 ? 1 + random.nextInt(day) : ++day)
                .toString();
        boolean java = random.nextInt(8) == 0;
        return put(
                "add",
                new Source(
                        date + "/" + (100 + ++serial) + "_S" + letters(serial) + (java ? "" : ".sql"),
                        1,
                        java || random.nextInt(3) > 0,
                        random.nextInt(6) == 0,
                        random.nextInt(4) > 0 || everywhere.isEmpty()
                                ? List.of()
                                : List.of(pick(everywhere).id()),
                        List.of()));
    }

    /** Two names that differ only in their number would look like a rename. */
    private static String letters(int number) {
        return "" + (char) ('a' + number / 26) + (char) ('a' + number % 26);
    }

    private String put(String verb, Source source) {
        working.put(source);
        return verb + " " + source;
    }

    private String delete(String id) {
        if (working.sources().values().stream()
                .anyMatch(source -> source.requires().contains(id))) {
            return "nothing";
        }
        working.delete(id);
        return "delete " + id;
    }

    private String squash() {
        List<Source> order = new Model(false)
                .pending(working).stream().takeWhile(source -> !source.isJava()).toList();
        if (order.size() < 2) {
            return "nothing";
        }
        List<Source> range = order.subList(0, 2 + random.nextInt(order.size() - 1));
        Path file = working.configure(Pilgrim.builder()
                        .connection(ConnectionSettings.ofUrl(null).with(ConnectionSettings.Part.DRIVER, driver)))
                .build()
                .tools()
                .squash(range.get(range.size() - 1).id());
        String id = working.files().folder().relativize(file).toString().replace('\\', '/');
        working.sources()
                .put(
                        id,
                        new Source(
                                id,
                                1,
                                false,
                                false,
                                List.of(),
                                range.stream()
                                        .flatMap(source -> source.parts().stream())
                                        .toList()));
        return "squash " + range.stream().map(Source::id).toList() + " as " + id;
    }

    private <T> T pick(List<T> list) {
        return list.get(random.nextInt(list.size()));
    }

    @Override
    public void close() {
        Folders.delete(working.files().folder());
        releases.forEach(release -> Folders.delete(release.files().folder()));
    }
}
