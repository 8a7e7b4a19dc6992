package dev.pilgrim.benchmarks;

import dev.pilgrim.testing.Folders;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;

/** Packs an executable Spring Boot jar, with its libraries and its scripts nested inside. */
final class BootJar {
    private BootJar() {}

    static Path of(String mainClass, List<Path> libraries, Path resources) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        manifest.getMainAttributes().putValue("Main-Class", "org.springframework.boot.loader.launch.JarLauncher");
        manifest.getMainAttributes().putValue("Start-Class", mainClass);
        Path jar = Folders.temporary("jar").resolve("service.jar");
        try (JarOutputStream out = new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)), manifest);
                DirectoryStream<Path> loaders =
                        Files.newDirectoryStream(Path.of("target", "lib"), "spring-boot-loader-*");
                FileSystem loader = FileSystems.newFileSystem(loaders.iterator().next())) {
            addTree(out, "org/", loader.getPath("/org"));
            addTree(out, "META-INF/services/", loader.getPath("/META-INF/services"));
            out.putNextEntry(new JarEntry("BOOT-INF/classes/"));
            addTree(out, "BOOT-INF/classes/dev/", Path.of("target", "classes", "dev"));
            addTree(out, "BOOT-INF/classes/db/", resources.resolve("db"));
            for (Path library : libraries) {
                addStored(out, "BOOT-INF/lib/" + library.getFileName(), Files.readAllBytes(library));
            }
        }
        return jar;
    }

    private static void addTree(JarOutputStream out, String prefix, Path root) throws IOException {
        try (Stream<Path> tree = Files.walk(root)) {
            for (Path path : tree.toList()) {
                String name = prefix + root.relativize(path).toString().replace('\\', '/');
                out.putNextEntry(new JarEntry(Files.isDirectory(path) && !name.endsWith("/") ? name + "/" : name));
                if (!Files.isDirectory(path)) {
                    Files.copy(path, out);
                }
            }
        }
    }

    private static void addStored(JarOutputStream out, String name, byte[] bytes) throws IOException {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        JarEntry entry = new JarEntry(name);
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(bytes.length);
        entry.setCrc(crc.getValue());
        out.putNextEntry(entry);
        out.write(bytes);
    }
}
