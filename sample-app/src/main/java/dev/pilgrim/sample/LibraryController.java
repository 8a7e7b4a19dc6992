package dev.pilgrim.sample;

import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.LocalDate;
import java.time.Period;
import java.time.ZoneOffset;
import java.util.List;
import org.springframework.data.domain.Sort;
import org.springframework.http.HttpStatus;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@RestController
class LibraryController {
    private static final Period LOAN_PERIOD = Period.ofWeeks(3);

    private final Books books;
    private final Loans loans;

    record Listing(String isbn, String title, String author, int available) {}

    record LoanRequest(@NotBlank @Size(max = 100) String member) {}

    LibraryController(Books books, Loans loans) {
        this.books = books;
        this.loans = loans;
    }

    @GetMapping("/books")
    List<Listing> books() {
        return books.findAll(Sort.by("sortTitle")).stream()
                .map(book -> new Listing(book.isbn(), book.title(), book.author(), available(book)))
                .toList();
    }

    @PostMapping("/books/{isbn}/loans")
    @ResponseStatus(HttpStatus.CREATED)
    @Transactional
    Loan.Receipt borrow(@PathVariable String isbn, @Valid @RequestBody LoanRequest request) {
        Book book = books.findLockedByIsbn(isbn).orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND));
        if (available(book) == 0) {
            throw new ResponseStatusException(HttpStatus.CONFLICT, "Every copy is on loan.");
        }
        return loans.save(new Loan(
                        isbn, request.member(), LocalDate.now(ZoneOffset.UTC).plus(LOAN_PERIOD)))
                .receipt();
    }

    @DeleteMapping("/loans/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void giveBack(@PathVariable long id) {
        loans.deleteById(id);
    }

    private int available(Book book) {
        return book.copies() - loans.countByIsbn(book.isbn());
    }
}
