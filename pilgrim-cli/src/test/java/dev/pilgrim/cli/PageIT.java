package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;

/** The status page in Chromium. */
class PageIT {
    private static final String HOSTILE = "2024-01-01/1_<img src=x onerror=document.title=1>.sql";

    private static String render(Path page, String... flags) {
        List<String> command = new ArrayList<>(List.of(
                Child.program("chromium"),
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-background-networking",
                "--disable-component-update",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + Folders.temporary("chromium")));
        command.addAll(List.of(flags));
        command.add(page.toUri().toString());
        try (Child browser = new Child(page.getParent(), Map.of(), command)) {
            assertThat(browser.exitCode()).as(browser::output).isZero();
            return browser.out();
        }
    }

    @Test
    void showsTheVerdictAndADiffAmongTwoThousandScriptsWithAllTextEscaped() throws IOException {
        TestDatabase database = Server.H2.newDatabase();
        Scripts scripts = Scripts.create().add(HOSTILE, "-- before", "");
        for (int i = 0; i < 2000; i++) {
            scripts.add("2024-02-01/" + i + "_Step.sql", "", "");
        }
        Jar.run(database, scripts, "up");
        scripts.add(HOSTILE, "-- </pre><script>alert(1)</script>", "");
        Path page = Files.writeString(
                Folders.temporary("page").resolve("page.html"),
                Jar.run(database, scripts, "status", "--format", "html").out());

        String dom = render(page, "--dump-dom");
        assertThat(dom)
                .contains(
                        "<h1>Drifted</h1>",
                        "<code>pilgrim repair --accept-drift</code>",
                        "1999_Step.sql",
                        database.name(),
                        "read at",
                        "<details class=\"run\">")
                .contains("<span class=\"added\">+-- &lt;/pre&gt;&lt;script&gt;", "&lt;img src=x")
                .doesNotContain("<img", "<script", "http://", "https://", "url(");
        assertThat(brightness(page, "--blink-settings=preferredColorScheme=1")).isGreaterThan(200);
        assertThat(brightness(page, "--blink-settings=preferredColorScheme=0")).isLessThan(60);
    }

    private static int brightness(Path page, String scheme) throws IOException {
        Path picture = page.resolveSibling("page.png");
        render(page, "--screenshot=" + picture, scheme);
        return ImageIO.read(picture.toFile()).getRGB(2, 2) & 0xFF;
    }
}
