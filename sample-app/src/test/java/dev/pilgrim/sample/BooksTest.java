package dev.pilgrim.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;

@DataJpaTest
class BooksTest {
    @Test
    void everyScriptCanBeRolledBack(@Autowired Pilgrim pilgrim) {
        pilgrim.tools().rehearse().requirePassed();
    }

    @Test
    void eachChangeToTheEntitiesHasItsScript(@Autowired Pilgrim pilgrim) {
        pilgrim.tools().checkEntities().requirePassed();
    }

    @Test
    void theScriptsStockTheLibrary(@Autowired Books books) {
        assertThat(books.findLockedByIsbn("9780141439518"))
                .get()
                .extracting(Book::copies)
                .isEqualTo(2);
    }
}
