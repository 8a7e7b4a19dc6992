package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.commonmark.node.Heading;
import org.commonmark.node.Link;
import org.commonmark.renderer.text.TextContentRenderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's pages hang together. */
class ManualLinksTest {
    @ParameterizedTest
    @MethodSource("dev.pilgrim.release.Manual#pages")
    void eachLinkLeadsToAFileAndAHeading(String page) {
        assertThat(Manual.nodes(page, Link.class).map(Link::getDestination).filter(link -> !link.startsWith("http")))
                .allSatisfy(link -> {
                    String[] parts = link.split("#", 2);
                    Path file = parts[0].isEmpty()
                            ? Project.ROOT.resolve(page)
                            : Project.ROOT.resolve(page).resolveSibling(parts[0]);
                    assertThat(file).exists();
                    if (parts.length == 2) {
                        assertThat(anchors(file)).contains(parts[1]);
                    }
                });
    }

    private static Stream<String> anchors(Path page) {
        return Manual.nodes(page.toString(), Heading.class)
                .map(TextContentRenderer.builder().build()::render)
                .map(title -> title.strip()
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'));
    }

    @Test
    void theReadmeListsEveryPage() {
        assertThat(Manual.nodes("README.md", Link.class).map(Link::getDestination))
                .containsAll(Manual.pages().subList(1, Manual.pages().size()));
    }
}
