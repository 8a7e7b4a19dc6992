package dev.pilgrim.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Any names give a diagram that Mermaid reads, with one box for each table. */
class DiagramTest {
    private static final List<String> NAMES = List.of(
            "pk",
            "FK",
            "uk",
            "pk1",
            "pk-x",
            "a b",
            "a-b",
            "a_b",
            "1st",
            "größe",
            "名前",
            "😀",
            "a\"\"b",
            "%%x",
            "a\nb",
            "{",
            "a\\b",
            "erDiagram",
            "direction TB",
            "style",
            "class",
            "classDef",
            "title",
            "accTitle",
            "accDescr",
            "to",
            "one",
            "many",
            "u",
            "end",
            "subgraph",
            "<b>",
            "a~b~",
            "×",
            "a.b");

    private static final String PARSER = """
            import { JSDOM } from 'jsdom';
            globalThis.window = new JSDOM('').window;
            globalThis.document = window.document;
            const { default: mermaid } = await import('mermaid');
            await mermaid.parse(process.env.DIAGRAM);
            """;

    private final TestDatabase database = Server.POSTGRES.newDatabase();

    private String diagram() {
        return Pilgrim.builder().url(database.url()).build().tools().diagram();
    }

    @Test
    void namesStayApartAndKeepTheirSchema() {
        database.execute(
                "CREATE SCHEMA other; CREATE TABLE other.t (pk int PRIMARY KEY); CREATE TABLE t (\"a b\" int REFERENCES other.t, \"a-b\" text[])");
        assertThat(diagram()).isEqualTo("""
                erDiagram
                  "other.t" {
                    integer _pk PK
                  }
                  "t" {
                    integer a_b FK
                    text_array a_b_2
                  }
                  "other.t" ||--o{ "t" : "a_b"
                """);
    }

    @Test
    void mermaidReadsEveryName() {
        String home = System.getenv("MERMAID_HOME");
        assumeTrue(home != null, "it needs the npm packages mermaid and jsdom, installed in MERMAID_HOME");
        String columns =
                NAMES.stream().map(name -> "\"" + name + "\" numeric(9, 2)").collect(Collectors.joining(", "));
        database.execute(
                "CREATE SCHEMA \"o s\"; CREATE TYPE \"o s\".pk AS ENUM (); CREATE TYPE fk AS ENUM (); CREATE TABLE \"o s\".p (id int PRIMARY KEY, e \"o s\".pk, f fk)",
                "CREATE TABLE nothing (); CREATE TABLE wide (" + columns + ")");
        NAMES.forEach(
                name -> database.execute("CREATE TABLE \"" + name + "\" (\"" + name + "\" int REFERENCES \"o s\".p)"));

        try (Child node = new Child(
                Path.of(home),
                Map.of("DIAGRAM", diagram()),
                List.of(Child.program("node"), "--input-type=module", "-e", PARSER))) {
            assertThat(node.exitCode()).as(node::err).isZero();
        }
        assertThat(diagram()
                        .lines()
                        .filter(line -> line.endsWith(" {") || line.startsWith("    numeric"))
                        .distinct())
                .hasSize(2 * NAMES.size() + 3);
    }
}
