package dev.pilgrim.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.commonmark.node.Code;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Node;
import org.commonmark.parser.Parser;

/** The README, CONTRIBUTING and the pages in docs/, taken apart. */
final class Manual {
    record Example(String page, String text) {
        @Override
        public String toString() {
            return page + ": " + text.lines().findFirst().orElse("");
        }
    }

    private Manual() {}

    static List<String> pages() {
        try (Stream<Path> files = Files.list(Project.ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of("README.md", "CONTRIBUTING.md"),
                            files.map(file -> "docs/" + file.getFileName())
                                    .filter(name -> name.endsWith(".md"))
                                    .sorted())
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static <T extends Node> Stream<T> nodes(String page, Class<T> kind) {
        return nodes(Parser.builder().build().parse(Project.read(page)), kind);
    }

    static <T extends Node> Stream<T> nodes(Node node, Class<T> kind) {
        return Stream.concat(
                Stream.of(node).filter(kind::isInstance).map(kind::cast),
                Stream.iterate(node.getFirstChild(), Objects::nonNull, Node::getNext)
                        .flatMap(child -> nodes(child, kind)));
    }

    static List<Example> blocks(String language) {
        return pages().stream()
                .flatMap(page -> nodes(page, FencedCodeBlock.class)
                        .filter(block -> block.getInfo().equals(language))
                        .map(block -> new Example(page, block.getLiteral())))
                .toList();
    }

    /** The lines of shell blocks, and the code in running text, that start this program. */
    static List<Example> calls(String program) {
        return Stream.concat(
                        blocks("sh").stream()
                                .flatMap(block -> block.text().lines().map(line -> new Example(block.page(), line))),
                        pages().stream()
                                .flatMap(page ->
                                        nodes(page, Code.class).map(code -> new Example(page, code.getLiteral()))))
                .filter(call -> call.text().startsWith(program + " "))
                .toList();
    }
}
