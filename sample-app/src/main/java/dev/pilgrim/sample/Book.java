package dev.pilgrim.sample;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
@SuppressWarnings("NullAway.Init") // JPA fills the fields
class Book {
    @Id
    private String isbn;

    private String title;

    @SuppressWarnings("UnusedVariable") // only queries read it
    private String sortTitle;

    private String author;
    private int copies;

    protected Book() {}

    String isbn() {
        return isbn;
    }

    String title() {
        return title;
    }

    String author() {
        return author;
    }

    int copies() {
        return copies;
    }
}
