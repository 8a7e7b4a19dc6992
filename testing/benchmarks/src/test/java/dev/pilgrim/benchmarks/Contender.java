package dev.pilgrim.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A tool under measurement: how it lays out its files, and which of the jars are its own. */
enum Contender {
    FLOOR("Floor", "floor_history", "(?!)"),
    PILGRIM("PilgrimTool", "pilgrim_migrations", "pilgrim-.*"),
    /** The last release, from the built checkout that the property {@code released} names. */
    RELEASED("PilgrimTool", "pilgrim_migrations", "(?!)"),
    FLYWAY("FlywayTool", "flyway_schema_history", "flyway-.*|jackson-.*|spring-boot-flyway-.*"),
    LIQUIBASE(
            "LiquibaseTool",
            "databasechangelog",
            "liquibase-.*|opencsv-.*|commons-(?!logging).*|jaxb-.*|jakarta\\.(xml|activation).*"),
    DBMATE("", "schema_migrations", "(?!)");

    final String toolClass;
    final String historyTable;
    private final String ownJars;

    Contender(String toolClass, String historyTable, String ownJars) {
        this.toolClass = toolClass;
        this.historyTable = historyTable;
        this.ownJars = ownJars;
    }

    /** Pilgrim's scripts are ten to a day. */
    String fileName(int number, String name) {
        return switch (this) {
            case PILGRIM, RELEASED ->
                LocalDate.of(2020, 1, 1).plusDays(number / 10) + "/" + number + "_" + name + ".sql";
            case FLOOR, FLYWAY -> "V%05d__%s.sql".formatted(number, name);
            case LIQUIBASE, DBMATE -> "%05d_%s.sql".formatted(number, name);
        };
    }

    String header(int number) {
        return switch (this) {
            case PILGRIM, RELEASED -> "-- PILGRIM::UP\n";
            case LIQUIBASE -> "--liquibase formatted sql\n\n--changeset bench:" + number + "\n";
            case DBMATE -> "-- migrate:up\n";
            case FLOOR, FLYWAY -> "";
        };
    }

    String footer() {
        return this == PILGRIM || this == RELEASED ? "-- PILGRIM::DOWN\n" : this == DBMATE ? "\n-- migrate:down\n" : "";
    }

    boolean isAtHand() {
        return this != RELEASED || !System.getProperty("released", "").isEmpty();
    }

    /** The checkout of a Pilgrim. */
    Path root() {
        return Path.of(this == RELEASED ? System.getProperty("released") : "../..")
                .toAbsolutePath();
    }

    /** Its own jars, and those that all share: the pool and the drivers, or all that a Boot service has. */
    List<Path> jars(boolean boot) throws IOException {
        try (Stream<Path> jars = Files.list(Path.of("target", "lib").toAbsolutePath())) {
            Stream<Path> released = this != RELEASED
                    ? Stream.of()
                    : Stream.of("pilgrim-core", "pilgrim-spring-boot-autoconfigure")
                            .limit(boot ? 2 : 1)
                            .map(module -> root().resolve(module + "/target/" + module + "-0.1.0-SNAPSHOT.jar"));
            // By name, so that both Pilgrims have one place on the class path: each jar before it slows every class.
            return Stream.concat(
                            released, jars.filter(jar -> takes(jar.getFileName().toString(), boot)))
                    .sorted(Comparator.comparing(Path::getFileName))
                    .toList();
        }
    }

    private boolean takes(String jar, boolean boot) {
        if (boot) {
            return jar.matches(ownJars)
                    || !(Arrays.stream(values()).anyMatch(other -> jar.matches(other.ownJars))
                            || jar.matches("(slf4j-nop|mariadb|sqlite|spring-boot-loader).*"));
        }
        return (jar.matches(ownJars) && !jar.contains("spring-boot"))
                || jar.matches("(HikariCP|slf4j-api|slf4j-nop|postgresql|mariadb|sqlite).*")
                || (this == LIQUIBASE && jar.startsWith("snakeyaml"));
    }
}
