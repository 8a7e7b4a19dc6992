package dev.pilgrim.jpa.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.Finding;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What each kind of change to the entities does to a database that has rows, and to the release that still runs. */
abstract class GenerationContract {
    private static final String ID = "@Id @GeneratedValue Long id; ";

    private Service service;

    abstract Installation installation();

    private Server server() {
        return installation().server();
    }

    @BeforeEach
    void emptyDatabase() {
        service = new Service(installation());
    }

    @AfterEach
    void stop() {
        if (service != null) {
            service.close();
        }
    }

    private static String book(String fields) {
        return "@Entity class Book { " + ID + fields + " }\n";
    }

    private boolean hasTriggers() {
        return server() != Server.H2;
    }

    @Test
    void aWholeSchema() {
        String source = """
                enum Mood { A, B, C }
                @Embeddable class Place { int zip; Mood mood; }
                @Embeddable record Code(int digits, String letters) {}
                @Entity class Shelf { @EmbeddedId Code id; @ManyToOne Book first; }
                @Entity class Animal { @Id @GeneratedValue(strategy = GenerationType.IDENTITY) Long id; }
                @Entity class Dog extends Animal { int legs; }
                @Entity @Inheritance(strategy = InheritanceType.JOINED) class Vehicle { @Id @GeneratedValue(strategy = GenerationType.TABLE) Long id; }
                @Entity class Car extends Vehicle { int doors; }
                @Entity @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS) abstract class Shape { @Id @GeneratedValue Long id; }
                @Entity class Circle extends Shape { double radius; }
                @Entity @Check(constraints = "pages <> 7 or title like 'it''s; %'")
                @Table(indexes = {@Index(columnList = "title desc, pages"), @Index(name = "by_day", columnList = "sold")},
                        uniqueConstraints = @UniqueConstraint(columnNames = {"title", "pages"}))
                class Book {
                  @Id @GeneratedValue Long id; @Version long version;
                  @NotNull @Size(max = 80) String title; @Min(1) @Max(9) int pages; @Min(-5) Long low; boolean lent; char letter = 'x';
                  Mood mood; @Enumerated(EnumType.STRING) Mood named; @Column(unique = true) UUID code;
                  Instant made; LocalDate sold; LocalDateTime seen; LocalTime opens; Duration loan; BigDecimal price; double weight; float height;
                  byte[] cover; @Lob String text; @Column(length = 100000) String story; @Column(name = "`order`") Integer place;
                  @ColumnDefault("'x'") String kind; @Column(columnDefinition = "varchar(9) default 'y' not null") String given = "z";
                  @GeneratedColumn("pages * 2") Integer sides; @Convert(converter = org.hibernate.type.YesNoConverter.class) boolean sure;
                  @ManyToOne @OnDelete(action = OnDeleteAction.CASCADE) Animal hero; @ManyToMany Set<Animal> others;
                  @ElementCollection @OrderColumn List<Mood> moods; @OneToOne Shelf shelf; @AttributeOverride(name = "mood", column = @Column(name = "air")) Place where;
                }""";
        assertThat(service.deploy(source))
                .containsOnlyOnce("== ")
                .contains("book_hero_id_fkey", "book_hero_id_idx", "by_day")
                .doesNotContain("[");
        service.current().save("Book", Map.of("title", "T", "pages", 3, "named", "B"));
        assertThat(service.current().read("Book", "sides")).containsExactly("6");
        assertThat(service.check(source).list()).isEmpty();
        assertThat(service.generate(source).files()).isEmpty();
        service.pilgrim(service.current()).reset();
        assertThat(service.database.tables()).noneMatch(table -> table.matches("(?i)book|animal|shelf"));
    }

    @Test
    void requiredColumnsGetAFillAndThePreviousReleaseGoesOnInserting() {
        service.deploy(book("String title; String note;"));
        service.current().save("Book", Map.of("title", "Emma"));
        String source = book(
                "String title; @NotNull String note; int pages; @Min(1) int copies; @NotNull @ColumnDefault(\"'new'\") String state;"
                        + " @NotNull String isbn; @NotNull String slug; @Version Long version;");
        assertThatThrownBy(() -> service.generate(source))
                .hasMessageContainingAll(
                        "--fill=book.note=", "--fill=book.isbn=", "--fill=book.slug=", "0 breaks the check")
                .hasMessageNotContainingAny("book.pages", "book.state");
        service.deploy(
                source, "fill book.note=none, book.isbn=007, book.slug=concat(lower(title), ', 1'), book.copies=1");
        if (hasTriggers()) {
            service.previous().save("Book", Map.of("title", "Kim"));
        } else {
            service.database.execute("INSERT INTO book (id, title, note, slug) VALUES (2, 'Kim', NULL, 'kim, 1')");
        }
        assertThat(service.current().read("Book", "slug")).containsExactly("emma, 1", "kim, 1");
        Map.of("note", "none", "isbn", "007", "pages", "0", "state", "new", "version", "0")
                .forEach((field, value) ->
                        assertThat(service.current().read("Book", field)).containsExactly(value, value));

        String optional =
                source.replace("@NotNull String note", "String note").replace("@NotNull String isbn", "String isbn");
        service.deploy(optional);
        service.database.execute("INSERT INTO book (id, slug) VALUES (99, 's')");
        assertThat(service.current().read("Book", "isbn")).containsExactly("007", "007", "null");
        service.current().update("Book", 1L, "note", null);
        assertThat(service.current().read("Book", "note")).containsExactly("null", "none", "null");
    }

    @Test
    void aRemovedFieldStaysUntilItsDropIsAskedFor() {
        String shelf = "@Entity class Shelf { " + ID + " }";
        service.deploy("@Table(uniqueConstraints = @UniqueConstraint(columnNames = {\"title\", \"place\"}))"
                + book(
                        "String title; @NotNull String place; int pages; @ManyToOne Shelf shelf; @ElementCollection Set<String> tags;")
                + shelf);
        Object id = service.current()
                .save("Book", Map.of("title", "Emma", "place", "top", "pages", 9, "tags", Set.of("old")));
        assertThat(service.check(book("String title;")).passed()).isFalse();
        assertThat(service.deploy(book("String title;")))
                .contains("[held-back] book.place", "[held-back] shelf")
                .doesNotContain("DROP COLUMN", "DROP TABLE");
        service.current().save("Book", Map.of("title", "Emma"));
        assertThat(service.previous().read("Book", "pages")).containsExactly("9", "0");
        assertThat(service.previous().read("Book", "place")).containsExactly("top", "null");
        service.database.execute("DELETE FROM book WHERE id = " + id);
        assertThat(service.generate(book("String title;")).scripts()).isEmpty();

        assertThatThrownBy(() -> service.generate(book("String title;"), "drop book.title"))
                .hasMessageContaining("fits nothing");
        assertThat(service.deploy(book("String title;"), "drop all"))
                .contains("DOWN irreversible", "DROP COLUMN place", "DROP TABLE book_tags");
        service.current().save("Book", Map.of("title", "Emma"));
        assertThat(service.current().read("Book", "title")).containsExactly("Emma", "Emma");
    }

    @Test
    void twoReleasesShareARenamedColumn() {
        service.deploy(book("@NotNull @Size(max = 20) @Column(unique = true) String title; String note;"));
        Object id = service.current().save("Book", Map.of("title", "Emma", "note", "n"));
        String source = book("@NotNull @Size(max = 30) @Column(unique = true) String name; String remark;");
        assertThatThrownBy(() -> service.generate(source)).hasMessageContaining("--rename=book.title=name");
        service.deploy(source, "rename book.title=name, book.note=remark");
        service.current().save("Book", Map.of("name", "K".repeat(30)));
        if (hasTriggers()) {
            service.previous().save("Book", Map.of("title", "Ulysses", "note", "u"));
            service.current().update("Book", id, "name", "EMMA");
            service.previous().update("Book", id, "note", null);
            assertThat(service.previous().read("Book", "title"))
                    .containsExactlyInAnyOrder("EMMA", "K".repeat(30), "Ulysses");
            assertThat(service.current().read("Book", "remark")).containsExactlyInAnyOrder("null", "null", "u");
            assertThatThrownBy(() -> service.generate(source.replace("30", "40")))
                    .hasMessageContaining("--drop=book.title");
            service.deploy(source.replace("30", "40"), "drop all");
        }
        assertThat(service.current().read("Book", "name")).contains("K".repeat(30), hasTriggers() ? "EMMA" : "Emma");
        assertThatThrownBy(() -> service.current().save("Book", Map.of("name", "K".repeat(30))))
                .rootCause()
                .hasMessageMatching("(?is).*book_(name|title)_key.*");
    }

    @Test
    void aRenameKeepsWhatNoEntityStates() {
        String byHand = server() == Server.POSTGRES
                ? "CREATE UNIQUE INDEX by_hand ON book (lower(title)) WHERE title <> 'x';"
                : "CREATE UNIQUE INDEX by_hand ON book (title);";
        service.scripts.add("2024-01-01/1_Old.sql", """
                CREATE TABLE shelf (id bigint PRIMARY KEY);
                CREATE TABLE book (id bigint PRIMARY KEY, title varchar(30) DEFAULT 'none' NOT NULL, price numeric(6,2) CHECK (price >= 0), shelf_id bigint,
                  FOREIGN KEY (shelf_id) REFERENCES shelf (id) ON DELETE CASCADE);""" + byHand, "");
        String first =
                "@Entity class Shelf { @Id Long id; } @Entity class Book { @Id Long id; String title; BigDecimal price; @ManyToOne Shelf shelf; }";
        service.deploy(first);
        service.database.execute("INSERT INTO shelf VALUES (1)", "INSERT INTO book VALUES (1, 'Emma', 1, 1)");
        String source = first.replace("title", "name").replace("price", "cost").replace("Shelf shelf", "Shelf place");
        assertThat(service.deploy(source, "rename book.title=name, book.price=cost, book.shelf_id=place_id"))
                .doesNotContain("255", "38");
        service.deploy(source, "drop all");
        String insert = "INSERT INTO book (id, name, cost) VALUES ";
        Stream.of("(2, 'Emma', 1)", "(2, 'Kim', -1)", "(2, NULL, 1)")
                .forEach(row -> assertThatThrownBy(() -> service.database.execute(insert + row))
                        .hasMessageMatching("(?is).*(name|cost|by_hand).*"));
        service.database.execute("INSERT INTO book (id) VALUES (2)", "DELETE FROM shelf");
        assertThat(service.current().read("Book", "name")).containsExactly("none");
        service.scripts.add(
                "2024-01-01/2_More.sql",
                "ALTER TABLE shelf ADD next_id bigint; ALTER TABLE shelf ADD FOREIGN KEY (next_id) REFERENCES shelf (id);",
                "");
        service.deploy(source.replace("class Shelf {", "class Shelf { @ManyToOne Shelf next;"));
        assertThat(service.deploy(source)).containsPattern("DROP (FOREIGN KEY|CONSTRAINT)");
    }

    @Test
    void valuesThatWouldChangeTheirMeaningAreRefused() {
        assumeTrue(server() == Server.POSTGRES, "it has arrays, and nothing else here depends on the database");
        String first = book("List<Mood> moods; @Column(name = \"a\") String first; @Column(name = \"b\") String last;")
                + "enum Mood { A, B }";
        service.generate(first);
        assertThat(service.check(first.replace("A, B", "B, A")).list())
                .extracting(Finding::rule)
                .containsExactly("reordered-enum");
        assertThatThrownBy(() -> service.generate(first.replace("first;", "x;").replace("last;", "first;")))
                .hasMessageContaining("Book.first now reads it");

        String classes = first
                + "@Entity @DiscriminatorValue(\"1\") class Comic extends Book {} @Entity @DiscriminatorValue(\"2\") class Atlas extends Book {}";
        String cover = "@Entity class Cover { @Id Long id; @OneToOne Book book; }";
        service.generate(classes + cover);
        assertThatThrownBy(() -> service.generate(
                        classes.replace("Comic", "X").replace("Atlas", "Comic").replace("X", "Atlas") + cover))
                .hasMessageContaining("the rows of Comic would be read as Atlas");
        assertThatThrownBy(() -> service.generate(
                        classes + cover.replace("@OneToOne", "@MapsId @JoinColumn(name = \"id\") @OneToOne")))
                .hasMessageContaining("own ids would now be taken for those of book");
    }

    @Test
    void aUserAtATerminalIsAsked() {
        assumeTrue(server() == Server.H2, "nothing here depends on the database");
        service.deploy(book("String title;"));
        service.current().save("Book", Map.of("title", "Emma"));
        service.user = question -> question.equals("Was book.title renamed to name? [y/n]")
                ? "y"
                : question.startsWith("book.isbn") ? "unknown" : "n";
        service.deploy(book("String name; @NotNull String isbn;"));
        assertThat(service.current().read("Book", "name")).containsExactly("Emma");
        assertThat(service.current().read("Book", "isbn")).containsExactly("unknown");
    }

    @Test
    void theFirstFormatOfASnapshotOpensAsGitHasMergedIt() {
        assumeTrue(server() == Server.H2, "nothing here depends on the database");
        service.scripts.add(
                "2024-01-01/1_Book.sql",
                "CREATE TABLE book (id bigint PRIMARY KEY, mood tinyint, \"a b\" varchar(9), old int, shelf int);",
                "");
        String snapshot = """
                \uFEFFformat: 1
                database: h2

                book(shelf) held
                book table
                book entity Book
                book("a b") accepted column
                book("a b") column varchar(20)
                book(id) column bigint
                book(id) primary-key
                book(id) required
                book(mood) column tinyint
                book(mood) field Book.mood
                book(mood) ordinals A, B
                book(mood) ordinals A, C
                book(old) column integer
                """.replace("\n", "\r\n");
        service.scripts.write("entities.snapshot", snapshot);
        String source =
                "enum Mood { A, B, C } @Entity class Book { @Id Long id; Mood mood; @Column(name = \"`a b`\", length = 20) String text; }";
        assertThatThrownBy(() -> service.generate(source)).hasMessageContaining("its rows with C would become B");
        assertThat(Service.textOf(service.generate(source, "accept book.mood", "drop all")))
                .contains("DROP COLUMN shelf", "[held-back] book.old")
                .doesNotContain("a b");

        Map.of(
                        "<<<<<<< HEAD\n" + snapshot.substring(1),
                        "merge conflict in line 1",
                        snapshot.replace(": 1", ": 2"),
                        "a later Pilgrim",
                        snapshot.replace("h2", "mysql"),
                        "is for mysql",
                        "",
                        "lacks its first lines")
                .forEach((text, message) -> {
                    service.scripts.write("entities.snapshot", text);
                    assertThatThrownBy(() -> service.generate(source)).hasMessageContaining(message);
                });
    }

    @Test
    void aRenamedEntityKeepsItsRowsAndTakesNoIdTwice() {
        service.deploy(book("String title; @ElementCollection Set<String> tags;"));
        service.current().save("Book", Map.of("title", "Emma", "tags", Set.of("old")));
        String source =
                book("String title; @ElementCollection Set<String> tags;").replace("Book", "Novel");
        assertThatThrownBy(() -> service.generate(source))
                .hasMessageContainingAll("--rename=book=novel", "--rename=book_tags=novel_tags");
        service.deploy(source, "rename book=novel, book_tags=novel_tags, book_tags.book_id=novel_id");
        service.current().save("Novel", Map.of("title", "Kim", "tags", Set.of("new")));
        if (hasTriggers()) {
            service.previous().save("Book", Map.of("title", "Ulysses", "tags", Set.of("late")));
            assertThat(service.current().read("Novel", "tags")).containsExactly("[old]", "[late]", "[new]");
        }
        service.deploy(source, "drop all");
        assertThat(service.current().read("Novel", "title")).contains("Emma", "Kim");
    }

    @Test
    void enumsGrowInEachFormAndAreNeverReordered() {
        String named = server() == Server.POSTGRES ? "@JdbcTypeCode(SqlTypes.NAMED_ENUM) Mood typed;" : "Mood typed;";
        String fields = "Mood position; @Enumerated(EnumType.STRING) Mood text; @Enumerated(EnumType.STRING) " + named;
        service.deploy(book(fields) + "enum Mood { M, Z }");
        service.current().save("Book", Map.of("position", "Z", "text", "Z", "typed", "Z"));
        assertThatThrownBy(() -> service.generate(book(fields) + "enum Mood { M, A, Z }"))
                .hasMessageContaining("its rows with Z would become A");
        assertThat(service.check(book(fields) + "enum Mood { Z, M }").list())
                .extracting(Finding::rule)
                .containsExactly("reordered-enum");
        assertThatThrownBy(() -> service.generate(book(fields) + "enum Mood { M, Y }"))
                .hasMessageContainingAll("--rename=book.position.z=Y", "it loses 'Z' and gains 'Y'");
        assertThat(service.check(book(fields) + "enum Mood { M, Z, A }").passed())
                .isFalse();
        service.deploy(book(fields) + "enum Mood { M, Z, A }");
        service.current().save("Book", Map.of("position", "A", "text", "A", "typed", "A"));
        Stream.of("position", "text", "typed")
                .forEach(field ->
                        assertThat(service.current().read("Book", field)).containsExactly("Z", "A"));
        assertThat(service.deploy(book(fields) + "enum Mood { M, Z }"))
                .contains("[removed-value] book.text")
                .doesNotContain("== ");
    }

    @Test
    void typesOnlyWiden() {
        String loan = "@Entity class Loan { " + ID + "@ManyToOne Book book; }";
        String first =
                "@Entity class Book { @Id Integer id; @Size(max = 10) String title; String note; @Column(precision = 6, scale = 3) BigDecimal price; short pages; }";
        service.deploy(first + loan);
        service.current().save("Book", Map.of("id", 1, "title", "Emma", "note", "n".repeat(99), "price", "1.234"));
        assertThatThrownBy(() -> service.generate(first.replace("String note", "Integer note") + loan))
                .hasMessageContaining("could alter values");
        assertThat(service.deploy(
                        "@Entity class Book { @Id Long id; String title; @Size(max = 9) @Column(updatable = false) String note; @Column(precision = 9, scale = 2) BigDecimal price; int pages; }"
                                + loan))
                .contains("[stays-wider] book.note");
        service.current()
                .save("Book", Map.of("id", 1L << 40, "title", "t".repeat(255), "price", "1234567.89", "pages", 70_000));
        assertThat(service.current().read("Book", "price")).containsExactly("1.234", "1234567.890");
        assertThatThrownBy(() -> service.database.execute("INSERT INTO loan (id, book_id) VALUES (1, 5)"))
                .hasMessageMatching("(?is).*loan_book_id_fkey.*");
    }

    @Test
    void aFieldThatGetsAnotherColumnIsConvertedForBothReleases() {
        String others = "enum Mood { A, B } @Entity class Shelf { " + ID + " } @Entity class Room { " + ID + " }";
        String first = book("int pages; @ManyToOne Shelf shelf; @ElementCollection List<String> tags; ") + others;
        service.deploy(first);
        Object id = service.current().save("Book", Map.of("pages", 7));
        assertThatThrownBy(() -> service.generate(first.replace("Shelf shelf", "Room shelf")))
                .hasMessageContaining("are ids of shelf");
        assertThatThrownBy(() -> service.generate(first.replace("@ManyToOne Shelf", "@ManyToMany Set<Shelf>")))
                .hasMessageContaining("has the values of Book.shelf");
        assertThatThrownBy(() -> service.generate(first.replace("List<", "@OrderColumn List<")))
                .hasMessageContaining("is in their primary key");

        String source = first.replace(
                "int pages;",
                "@Column(name = \"length_text\") String pages; @NotNull Mood mood; boolean lendable = true; int days = 14;");
        assertThatThrownBy(() -> service.generate(source))
                .hasMessageContainingAll("--fill=book.length_text=SQL", "--fill=book.days=");
        service.deploy(source, "fill book.length_text=concat(pages, ' p'), book.mood=B, book.days=14");
        service.current().save("Book", Map.of("mood", "A"));
        assertThat(service.current().read("Book", "pages")).containsExactly("7 p", "null");
        assertThat(service.current().read("Book", "mood")).containsExactly("B", "A");
        assertThat(service.current().read("Book", "lendable")).containsExactly("true", "true");
        if (hasTriggers()) {
            service.previous().update("Book", id, "pages", 8);
            service.previous().save("Book", Map.of("pages", 9));
            assertThat(service.current().read("Book", "pages")).containsExactlyInAnyOrder("8 p", "9 p", "null");
            service.current().update("Book", id, "pages", null);
            assertThat(service.current().read("Book", "pages")).containsExactlyInAnyOrder("null", "9 p", "null");
        }
    }

    @Test
    void keysComeAndGoByTheirColumns() {
        String shelf = "@Entity class Shelf { " + ID + " }";
        service.deploy(book(
                        "String title; Integer pages; @OneToOne Shelf shelf; @ManyToMany @JoinTable(name = \"seen\") List<Shelf> seen;")
                + shelf);
        service.current().save("Book", Map.of("title", "Emma"));
        String strict =
                "@Check(constraints = \"title <> 'x' or pages between 1 and 2\") @Table(indexes = @Index(columnList = \"pages desc, title\"))"
                        + book(
                                "@Column(unique = true) String title; @Max(9) Integer pages; @ManyToOne @OnDelete(action = OnDeleteAction.CASCADE) Shelf shelf;"
                                        + " @ManyToMany @JoinTable(name = \"seen\") Set<Shelf> seen; @ManyToOne Book sequel;")
                        + shelf;
        assertThat(service.deploy(strict)).contains("[may-fail] book.title");
        Object id = service.current().save("Shelf", Map.of());
        String insert = "INSERT INTO book (id, title, pages, shelf_id) VALUES ";
        service.database.execute(insert + "(101, 'a', 1, " + id + "), (102, 'b', 1, " + id + ")");
        List<String> forbidden = List.of("(103, 'Emma', 1, NULL)", "(104, 'c', 10, NULL)", "(105, 'x', 3, NULL)");
        forbidden.forEach(row -> assertThatThrownBy(() -> service.database.execute(insert + row))
                .hasMessageMatching("(?is).*book_\\w+_(key|check).*"));
        service.database.execute("DELETE FROM shelf");
        assertThat(service.current().read("Book", "title")).containsExactly("Emma");

        service.deploy(book(
                        "String title; Integer pages; @ManyToOne Shelf shelf; @ManyToMany @JoinTable(name = \"seen\") List<Shelf> seen; @ManyToOne Book sequel;")
                + shelf);
        forbidden.forEach(row -> service.database.execute(insert + row));
        assertThat(service.current().read("Book", "title")).hasSize(4);
    }

    @Test
    void subclassesAndSequences() {
        String book = book("String title;")
                .replace(
                        "@GeneratedValue",
                        "@GeneratedValue(generator = \"g\") @SequenceGenerator(name = \"g\", sequenceName = \"ids\", allocationSize = 1)");
        service.deploy(book);
        for (int i = 0; i < 3; i++) {
            service.current().save("Book", Map.of());
        }
        String comic = "@Entity class Comic extends Book { int panels; }";
        String inPlace = book.replace("allocationSize = 1", "allocationSize = 50");
        if (server() == Server.MYSQL) {
            assertThatThrownBy(() -> service.generate(inPlace)).hasMessageContaining("would take the same ids");
        }
        String pooled = server() == Server.MYSQL ? inPlace.replace("ids", "more_ids") : inPlace;
        service.deploy(pooled + comic);
        service.previous().save("Book", Map.of());
        for (int i = 0; i < 51; i++) {
            service.current().save("Comic", Map.of());
        }
        service.deploy(pooled + comic + "@Entity class Atlas extends Book { int maps; }");
        service.current().save("Atlas", Map.of());
        assertThat(service.current().read("Book", "title")).hasSize(56);
        assertThatThrownBy(() -> service.generate("@Inheritance(strategy = InheritanceType.JOINED)" + pooled + comic))
                .hasMessageContaining("its rows are in book");
    }

    @Test
    void theFirstUseAddsOnlyWhatIsAbsentAndFindsRealNamesLater() {
        service.scripts.add(
                "2024-01-01/1_Old.sql", """
                CREATE TABLE book (id bigint PRIMARY KEY, title varchar(500) UNIQUE, email varchar(191), code varchar(9), legacy int,
                  mood varchar(9) CHECK (mood IN ('A', 'B')), pages int%s);
                CREATE INDEX by_hand ON book (legacy);
                CREATE TABLE no_entity (id int);
                CREATE VIEW thin AS SELECT id FROM book;""".formatted(server().name().startsWith("M") ? " COMMENT 'kept'" : ""), "");
        String source = """
                enum Mood { A, B }
                @Entity @Immutable class Thin { @Id Long id; }
                @Entity class Book { @Id Long id; @Size(max = 100) @Column(unique = true) String title; @Size(max = 254) String email; String code;
                  @Enumerated(EnumType.STRING) Mood mood; @NotNull Integer pages; String isbn; }""";
        String first = Service.textOf(service.generate(source));
        assertThat(first.lines()
                        .filter(line -> line.matches("(ALTER|CREATE|DROP|\\[).*"))
                        .map(line -> line.replaceFirst(":.*", "")))
                .containsExactlyInAnyOrder(
                        "ALTER TABLE book ADD COLUMN isbn varchar(255);",
                        "ALTER TABLE book DROP COLUMN isbn;",
                        "[schema-too-narrow] book.email",
                        "[schema-differs] book.pages");
        assertThat(service.check(source).list()).isEmpty();

        String next = source.replace("@Column(unique = true)", "").replace("A, B", "A, B, C");
        assertThat(service.deploy(next, "fix book.email, book.pages", "fill book.pages=1"))
                .doesNotContain("by_hand", "no_entity", "thin")
                .contains(server().name().startsWith("M") ? "NOT NULL COMMENT 'kept'" : "SET NOT NULL");
        Stream.of(1L, 2L)
                .forEach(id -> service.current()
                        .save(
                                "Book",
                                Map.of("id", id, "title", "Twin", "mood", "C", "pages", 1, "email", "e".repeat(254))));
        assertThat(service.current().read("Thin", "id")).containsExactly("1", "2");
    }

    @Test
    void scriptsByHandAndDeletedOnes() throws IOException {
        assumeTrue(server() == Server.POSTGRES || server() == Server.H2, "nothing here depends on the database");
        String today = LocalDate.now(ZoneId.systemDefault()) + "/";
        service.deploy(book("@Column(unique = true) String title;"));
        service.current().save("Book", Map.of("title", "Emma"));
        String source = book("@Column(unique = true) String title; Integer pages;");
        assertThat(service.check(source).list()).extracting(Finding::subject).containsExactly("book.pages");
        service.scripts.add(today + "2_Pages.sql", "ALTER TABLE book ADD pages int;", "");
        assertThat(service.check(source).list()).extracting(Finding::rule).containsExactly("snapshot-behind");
        assertThat(service.generate(source).scripts()).isEmpty();

        service.scripts.add(
                today + "3_Loosen.sql",
                "ALTER TABLE book DROP CONSTRAINT book_title_key; ALTER TABLE book ADD extra int NOT NULL;",
                "");
        assertThat(service.check(source).list())
                .extracting(Finding::subject)
                .containsExactlyInAnyOrder("book.title", "book.extra");
        assertThatThrownBy(() -> service.generate(source)).hasMessageContainingAll("--fix=book.title", "inserts fail");
        service.scripts.add(today + "3_Loosen.sql", "ALTER TABLE book DROP CONSTRAINT book_title_key;", "");
        assertThat(service.generate(source, "accept book.title").scripts()).isEmpty();
        assertThat(service.check(source).list()).isEmpty();

        String renamed = source.replace("title", "name");
        for (Path script : service.generate(renamed, "rename book.title=name").scripts()) {
            Files.delete(script);
        }
        assertThat(service.check(renamed).passed()).isFalse();
        service.deploy(renamed);
        assertThat(service.current().read("Book", "name")).containsExactly("Emma");
    }
}
