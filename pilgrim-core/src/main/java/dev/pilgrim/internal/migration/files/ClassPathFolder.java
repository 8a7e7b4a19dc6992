package dev.pilgrim.internal.migration.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Lists a folder in every directory and jar of the class path, nested jars included. */
public final class ClassPathFolder {
    private ClassPathFolder() {}

    /** Adds the folder's files to {@code files}, and returns whether the folder exists on the class path. */
    public static boolean list(String name, ClassLoader loader, List<FoundFile> files) throws IOException {
        boolean found = false;
        for (URL url : Collections.list(loader.getResources(name + "/"))) {
            found = true;
            if (url.getProtocol().equals("jar") && url.openConnection() instanceof JarURLConnection jar) {
                list(jar.getJarFile(), Objects.requireNonNullElse(jar.getEntryName(), ""), files);
            } else if (url.getProtocol().equals("war")) {
                listWar(url, files);
            } else {
                DiskFolder.list(pathOf(url), files);
            }
        }
        return found || listJarsWithoutFolderEntries(name + "/", loader, files);
    }

    /** Lists a folder given by a {@code war:} URL, which Tomcat uses for a WAR that is not unpacked. */
    private static void listWar(URL url, List<FoundFile> files) throws IOException {
        String[] parts = url.getFile().split("[*^]/", 2);
        Path war = Path.of(URI.create(parts[0].replace(" ", "%20")));

        JarURLConnection archive = (JarURLConnection)
                URI.create("jar:" + war.toUri() + "!/").toURL().openConnection();
        list(archive.getJarFile(), URLDecoder.decode(parts[1].replace("+", "%2B"), UTF_8), files);
    }

    private static Path pathOf(URL url) throws IOException {
        try {
            URI uri = URI.create(url.toString().replace(" ", "%20"));
            try {
                return Path.of(uri);
            } catch (FileSystemNotFoundException notOpenYet) {
                // Open the file system first. The resources of a native image need this.
                return FileSystems.newFileSystem(uri, Map.of()).provider().getPath(uri);
            }
        } catch (IllegalArgumentException | ProviderNotFoundException e) {
            throw new IOException("cannot list " + url, e);
        }
    }

    /**
     * Searches every jar for files below the prefix. Some tools write jars without folder entries, and a class loader
     * finds no folders in such jars.
     */
    private static boolean listJarsWithoutFolderEntries(String prefix, ClassLoader loader, List<FoundFile> files)
            throws IOException {
        int before = files.size();
        for (URL url : Collections.list(loader.getResources(JarFile.MANIFEST_NAME))) {
            if (url.getProtocol().equals("jar") && url.openConnection() instanceof JarURLConnection jar) {
                list(jar.getJarFile(), prefix, files);
            }
        }
        return files.size() > before;
    }

    /** Lists a folder in a jar. The jar stays open, since the JVM caches it and the class loader shares it. */
    private static void list(JarFile jar, String folder, List<FoundFile> files) {
        String prefix = folder.isEmpty() || folder.endsWith("/") ? folder : folder + "/";
        for (Enumeration<JarEntry> entries = jar.entries(); entries.hasMoreElements(); ) {
            JarEntry entry = entries.nextElement();
            String path = entry.getName();
            if (path.startsWith(prefix)
                    && !path.endsWith("/")
                    && path.indexOf("/.", prefix.length() - 1) < 0
                    && !path.contains("__MACOSX/")) {
                int slash = path.lastIndexOf('/');
                String parent = slash < 0 ? "" : path.substring(path.lastIndexOf('/', slash - 1) + 1, slash);
                files.add(new FoundFile(
                        path.substring(prefix.length(), slash + 1),
                        parent,
                        path.substring(slash + 1),
                        new JarMember(jar, entry)));
            }
        }
    }

    private record JarMember(JarFile jar, JarEntry entry) implements Resource {
        @Override
        public InputStream open() throws IOException {
            return jar.getInputStream(entry);
        }

        @Override
        public long size() {
            return entry.getSize();
        }

        @Override
        public String origin() {
            return jar.getName() + "!/" + entry.getName();
        }
    }
}
