package dev.pilgrim.internal.migration.files;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/** Lists a folder on disk, and follows links. */
public final class DiskFolder {
    private static final int MAX_DEPTH = 32;

    private DiskFolder() {}

    public static void list(Path folder, List<FoundFile> files) throws IOException {
        list(folder, "", nameOf(folder.toAbsolutePath().normalize()), files, 0);
    }

    private static void list(Path folder, String above, String folderName, List<FoundFile> files, int depth)
            throws IOException {
        if (depth > MAX_DEPTH) {
            throw new IOException("folders nest too deeply at " + folder + "; a link may lead in a circle");
        }
        if (listPlainly(folder, above, folderName, files, depth)) {
            return;
        }
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                String name = nameOf(entry);
                if (FoundFile.isHidden(name)) {
                    continue;
                }
                // Assume that a .sql name is a file: reading each script's attributes costs as much as reading the
                // script.
                if (FoundFile.isSql(name)
                        || !Files.readAttributes(entry, BasicFileAttributes.class)
                                .isDirectory()) {
                    files.add(new FoundFile(above, folderName, name, new DiskFile(entry)));
                } else {
                    list(entry, above + name + "/", name, files, depth + 1);
                }
            }
        } catch (DirectoryIteratorException e) {
            throw new IOException(e.getCause());
        }
    }

    /**
     * Lists the folder with {@code java.io.File}, or returns false if NIO is needed. {@code File} is several times
     * faster in a cold JVM, but is correct only for ASCII names and reports no errors.
     */
    private static boolean listPlainly(Path folder, String above, String folderName, List<FoundFile> files, int depth)
            throws IOException {
        String path = folder.toString();
        String[] names = folder.getFileSystem() == FileSystems.getDefault() && FoundFile.isAscii(path)
                ? new File(path).list()
                : null;
        if (names == null || path.isEmpty() || !FoundFile.isAscii(String.join("", names))) {
            return false;
        }
        String prefix = path + File.separatorChar;
        for (String name : names) {
            if (FoundFile.isHidden(name)) {
                continue;
            }
            if (FoundFile.isSql(name)
                    || !(new File(prefix + name).isDirectory()
                            || Files.readAttributes(folder.resolve(name), BasicFileAttributes.class)
                                    .isDirectory())) {
                files.add(new FoundFile(above, folderName, name, new PlainFile(prefix.concat(name))));
            } else {
                list(folder.resolve(name), above + name + "/", name, files, depth + 1);
            }
        }
        return true;
    }

    /**
     * Returns the file name, taking a non-ASCII name from the path's URI. Under the POSIX locale the JVM cannot decode
     * such a name, but the URI keeps its bytes.
     */
    private static String nameOf(Path path) {
        String name = String.valueOf(path.getFileName());
        if (FoundFile.isAscii(name)) {
            return name;
        }
        String whole = path.toUri().getPath();
        int end = whole.endsWith("/") ? whole.length() - 1 : whole.length();
        return whole.substring(whole.lastIndexOf('/', end - 1) + 1, end);
    }

    private record PlainFile(String path) implements Resource {
        @Override
        public InputStream open() throws IOException {
            return new FileInputStream(path);
        }

        @Override
        public long size() {
            return new File(path).length();
        }

        @Override
        public String origin() {
            return Path.of(path).toAbsolutePath().normalize().toString();
        }
    }

    private record DiskFile(Path path) implements Resource {
        @Override
        public InputStream open() throws IOException {
            return Files.newInputStream(path);
        }

        @Override
        public long size() throws IOException {
            return Files.size(path);
        }

        @Override
        public String origin() {
            return path.toAbsolutePath().normalize().toString();
        }
    }
}
