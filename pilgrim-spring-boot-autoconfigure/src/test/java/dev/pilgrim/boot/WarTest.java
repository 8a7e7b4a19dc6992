package dev.pilgrim.boot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Folders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.core.StandardHost;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.Test;

/** Tomcat has a protocol of its own for the files of a WAR that it does not unpack. */
class WarTest {
    private static final byte[] SCRIPT = "-- PILGRIM::UP\nSELECT 1;\n-- PILGRIM::DOWN\n".getBytes(UTF_8);

    private static byte[] archive(Map<String, byte[]> files) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : new TreeMap<>(files).entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        }
        return bytes.toByteArray();
    }

    @Test
    void listsTheScriptsOfItsClassesAndOfItsJars() throws IOException, LifecycleException {
        Path base = Folders.temporary("tomcat");
        Path war = Files.write(
                base.resolve("app.war"),
                archive(Map.of(
                        "WEB-INF/",
                        new byte[0],
                        "WEB-INF/classes/",
                        new byte[0],
                        "WEB-INF/lib/",
                        new byte[0],
                        "WEB-INF/classes/migrations/",
                        new byte[0],
                        "WEB-INF/classes/migrations/2024-01-01/1_Own.sql",
                        SCRIPT,
                        "WEB-INF/lib/more.jar",
                        archive(Map.of("migrations/", new byte[0], "migrations/2024-01-02/1_InJar.sql", SCRIPT)))));
        Tomcat tomcat = new Tomcat();
        tomcat.setBaseDir(base.toString());
        ((StandardHost) tomcat.getHost()).setUnpackWARs(false);
        tomcat.setAddDefaultWebXmlToWebapp(false);
        Context application = tomcat.addWebapp("/app", war.toString());
        tomcat.start();
        try {
            ClassLoader loader = application.getLoader().getClassLoader();
            assertThat(loader.getResource("migrations/")).asString().startsWith("war:");
            assertThat(Pilgrim.builder()
                            .dataSource(StarterTest.memory())
                            .classLoader(loader)
                            .directory("classpath:migrations")
                            .build()
                            .up()
                            .scripts())
                    .containsExactly("2024-01-01/1_Own.sql", "2024-01-02/1_InJar.sql");
        } finally {
            tomcat.stop();
            tomcat.destroy();
        }
    }
}
