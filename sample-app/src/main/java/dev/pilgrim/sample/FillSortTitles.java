package dev.pilgrim.sample;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import java.sql.SQLException;
import org.springframework.stereotype.Component;

/** A backfill that needs the application's code. It runs between the script that adds the column and the one that requires it. */
@Component
class FillSortTitles implements JavaMigration {
    private record Title(String isbn, String text) {}

    @Override
    public String id() {
        return "2024-11-20/2_FillSortTitles";
    }

    @Override
    public void up(MigrationContext context) throws SQLException {
        for (Title title :
                context.query("SELECT isbn, title FROM book", row -> new Title(row.getString(1), row.getString(2)))) {
            context.execute("UPDATE book SET sort_title = ? WHERE isbn = ?", SortTitles.of(title.text()), title.isbn());
        }
    }

    @Override
    public void down(MigrationContext context) throws SQLException {
        context.execute("UPDATE book SET sort_title = NULL");
    }
}
