package dev.pilgrim.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Nothing here sets Pilgrim up: the starter finds the scripts, and the bean {@link FillSortTitles}. */
@SpringBootApplication
public class LibraryApplication {
    public static void main(String[] arguments) {
        SpringApplication.run(LibraryApplication.class, arguments);
    }
}
