package dev.pilgrim.internal.sql.parser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.internal.dialect.postgres.PostgresLexer;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares the objects and columns that the parser finds in a statement with those that PostgreSQL's own parser finds.
 * {@code -Dcorpus=FOLDER} adds the statements of all SQL files in that folder.
 */
class LibpgQueryTest {
    private static final Splitter.Lexers LEXERS = () -> new PostgresLexer(true);
    private static final Path RESOURCES = Path.of("src/test/resources/parser").toAbsolutePath();

    @Test
    void bothParsersNameTheSameObjects(@TempDir Path folder) throws IOException {
        String home = System.getenv("LIBPG_QUERY_HOME");
        assumeTrue(
                home != null || System.getenv("CI") != null,
                "it needs the npm package libpg-query, installed in LIBPG_QUERY_HOME");
        List<String> statements = statementsIn(RESOURCES);
        int own = statements.size();
        if (System.getProperty("corpus") != null) {
            statements.addAll(statementsIn(Path.of(System.getProperty("corpus"))));
        }
        List<String> answers = askLibpgQuery(statements, home, folder);
        assertThat(answers).hasSameSizeAs(statements);
        assertThat(answers.subList(0, own)).doesNotContain("invalid");

        List<String> differences = new ArrayList<>();
        for (int i = 0; i < statements.size(); i++) {
            Set<String> expected = Stream.of(answers.get(i).split("\t", -1))
                    .filter(fact -> !fact.isEmpty())
                    .collect(Collectors.toCollection(TreeSet::new));
            Set<String> found = new TreeSet<>();
            Parser.parse(Tokens.of(statements.get(i), Splitter.withAllTokens(LEXERS)), LEXERS.syntax())
                    .forEach(operation -> describe(operation, found));
            if (expected.contains("invalid")) {
                System.out.printf("Not valid on PostgreSQL: %.100s%n", statements.get(i));
            } else if (!found.equals(expected)) {
                differences.add(String.format(
                        "%n%.400s%n  libpg_query: %s%n  Pilgrim:     %s", statements.get(i), expected, found));
            }
        }
        System.out.printf(
                "%d statements, %d invalid, %d differences%n",
                statements.size(), answers.stream().filter("invalid"::equals).count(), differences.size());
        assertThat(String.join("", differences)).isEmpty();
    }

    private static List<String> statementsIn(Path folder) throws IOException {
        List<String> statements = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(path -> path.toString().endsWith(".sql"))
                    .sorted()
                    .toList()) {
                Splitter.split(Files.readString(file), 1, LEXERS).stream()
                        .map(SqlStatement::sql)
                        .forEach(statements::add);
            }
        }
        return statements;
    }

    private static List<String> askLibpgQuery(List<String> statements, String home, Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("statements"), String.join("\0", statements) + "\0");
        try (Child node = new Child(
                folder,
                Map.of(
                        "STATEMENTS",
                        file.toString(),
                        "NODE_PATH",
                        Path.of(home, "node_modules").toString()),
                List.of(
                        Child.program("node"),
                        RESOURCES.resolve("named-objects.cjs").toString()))) {
            assertThat(node.exitCode()).as(node::err).isZero();
            return node.out().lines().toList();
        }
    }

    /** Adds the facts of an operation, in the words of {@code named-objects.cjs}. */
    private static void describe(Operation operation, Set<String> facts) {
        if (operation instanceof Operation.Create create) {
            facts.add("create " + create.name());
            add("on", create.table(), facts);
            if (create.definition() instanceof Definition.View view) {
                view.operations().forEach(read -> describe(read, facts));
            } else if (create.definition() instanceof Definition.Table table) {
                table.columns().forEach(column -> describe(column, facts));
                table.constraints().forEach(constraint -> describe(constraint, facts));
                table.parents().forEach(parent -> add("inherit", parent, facts));
                add("like", table.like(), facts);
            }
        } else if (operation instanceof Operation.Drop drop) {
            add("drop", drop.name(), facts);
            add("on", drop.table(), facts);
            if (drop.cascades()) {
                facts.add("cascade");
            }
        } else if (operation instanceof Operation.Alter alter) {
            add("alter", alter.name(), facts);
            alter.actions().forEach(action -> describe(action, facts));
        } else if (operation instanceof Operation.Write write) {
            add(write.getClass().getSimpleName().toLowerCase(Locale.ROOT), write.table(), facts);
            if (write instanceof Operation.Truncate truncate && truncate.cascades()) {
                facts.add("cascade");
            }
        } else if (operation instanceof Operation.Read read) {
            add("read", read.table(), facts);
        } else if (operation instanceof Operation.Unknown) {
            facts.add("unknown");
        }
    }

    private static void describe(AlterAction action, Set<String> facts) {
        if (action instanceof AlterAction.AddColumn add) {
            describe(add.definition(), facts);
        } else if (action instanceof AlterAction.AddConstraint add) {
            describe(add.constraint(), facts);
        } else if (action instanceof AlterAction.DropColumn drop) {
            facts.add("drop-column " + drop.column());
        } else if (action instanceof AlterAction.SetType retype) {
            facts.add("retype-column " + retype.column());
        } else if (action instanceof AlterAction.RenameColumn rename) {
            facts.add("rename-column " + rename.column() + " " + rename.to());
        } else if (action instanceof AlterAction.Rename rename) {
            add("rename", rename.to(), facts);
        } else if (action instanceof AlterAction.SetSchema move) {
            facts.add("move " + move.schema());
        } else if (action instanceof AlterAction.Attach attach) {
            add("attach", attach.partition(), facts);
        } else if (action instanceof AlterAction.Detach detach) {
            add("detach", detach.partition(), facts);
        } else if (action instanceof AlterAction.Inherit inherit) {
            add("inherit", inherit.parent(), facts);
        } else if (action instanceof AlterAction.Unknown) {
            facts.add("unknown");
        }
    }

    private static void describe(ColumnDefinition column, Set<String> facts) {
        facts.add("add-column " + column.name());
        column.constraints().forEach(constraint -> describe(constraint, facts));
    }

    private static void describe(Constraint constraint, Set<String> facts) {
        if (constraint.reference() != null) {
            add("reference", constraint.reference().table(), facts);
        }
    }

    private static void add(String verb, @Nullable Name name, Set<String> facts) {
        if (name != null) {
            facts.add(verb + " " + name);
        }
    }
}
