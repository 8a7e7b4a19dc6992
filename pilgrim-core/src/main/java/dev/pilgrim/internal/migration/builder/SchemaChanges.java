package dev.pilgrim.internal.migration.builder;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.schema.Rows;
import dev.pilgrim.api.schema.Schema;
import dev.pilgrim.api.schema.Table;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The changes that a schema migration requests. They become SQL only when the database is known. */
public final class SchemaChanges implements Schema {
    /** Produces the statements of a change in a database's syntax. Null means that the change has no inverse. */
    interface Statements {
        @Nullable
        List<String> in(SchemaSyntax syntax);
    }

    static final Statements NO_INVERSE = syntax -> null;
    static final Statements NOTHING = syntax -> List.of();

    final CallRecorder calls = new CallRecorder();
    private final List<Statements> forward = new ArrayList<>();
    private final Deque<Statements> inverse = new ArrayDeque<>();
    private final Set<String> created = new HashSet<>();

    void add(Statements up, Statements down) {
        forward.add(up);
        inverse.addFirst(down);
    }

    @Override
    public void createTable(String name, Consumer<Table> definition) {
        calls.add("createTable", name);
        TableChanges table = new TableChanges(this, name, true);
        add(table::create, syntax -> List.of(syntax.dropTable(name)));
        created.add(name);
        definition.accept(table);
    }

    @Override
    public void alterTable(String name, Consumer<Table> changes) {
        calls.add("alterTable", name);
        changes.accept(new TableChanges(this, name, false));
    }

    @Override
    public void renameTable(String from, String to) {
        calls.add("renameTable", from, to);
        add(syntax -> List.of(syntax.renameTable(from, to)), syntax -> List.of(syntax.renameTable(to, from)));
        if (created.remove(from)) {
            created.add(to);
        }
    }

    @Override
    public void dropTable(String name) {
        calls.add("dropTable", name);
        add(syntax -> List.of(syntax.dropTable(name)), NO_INVERSE);
    }

    @Override
    public Rows upsert(String table, String keyColumn, String... moreKeyColumns) {
        calls.add("upsert", table);
        Upsert rows = new Upsert(calls, table, calls.names("on", keyColumn, moreKeyColumns));
        add(rows::statements, created.contains(table) ? NOTHING : NO_INVERSE);
        return rows;
    }

    /** Returns the recorded calls as text. The same calls give the same text on every database and in every release. */
    public String calls() {
        return calls.text();
    }

    public String sql(SchemaSyntax syntax) {
        return requireNonNull(write(forward, syntax));
    }

    /** Returns the SQL that reverts all changes, or null if any change has no inverse. */
    public @Nullable String inverseSql(SchemaSyntax syntax) {
        return write(inverse, syntax);
    }

    private static @Nullable String write(Collection<Statements> changes, SchemaSyntax syntax) {
        StringBuilder text = new StringBuilder();
        for (Statements change : changes) {
            List<String> statements = change.in(syntax);
            if (statements == null) {
                return null;
            }
            statements.forEach(statement -> text.append(statement).append(syntax.terminator()));
        }
        return text.toString();
    }
}
