package dev.pilgrim.sample;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import java.time.LocalDate;

@Entity
@SuppressWarnings("NullAway.Init") // JPA fills the fields
class Loan {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    private Long id;

    private String isbn;
    private String member;
    private LocalDate dueOn;

    @SuppressWarnings("UnusedVariable") // only queries read it
    private int renewals;

    protected Loan() {}

    Loan(String isbn, String member, LocalDate dueOn) {
        this.isbn = isbn;
        this.member = member;
        this.dueOn = dueOn;
    }

    Receipt receipt() {
        return new Receipt(id, isbn, member, dueOn);
    }

    record Receipt(long id, String isbn, String member, LocalDate dueOn) {}
}
