package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Comment;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.External;
import dev.pilgrim.internal.sql.parser.Operation.Maintain;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Transaction;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Parses one command into its operations, in order. A command that changes nothing and reads no table has no
 * operations.
 */
public final class Parser {

    final SqlSyntax syntax;
    final boolean inBlock;
    private final List<Operation> operations = new ArrayList<>();

    private Parser(SqlSyntax syntax, boolean inBlock) {
        this.syntax = syntax;
        this.inBlock = inBlock;
    }

    /** Parses a statement that is one command. */
    public static List<Operation> parse(Tokens statement, SqlSyntax syntax) {
        return collect(syntax, false, parser -> parser.command(TokenRange.of(statement)));
    }

    /** The schemas in a value of PostgreSQL's {@code search_path}. */
    public static List<String> schemasIn(String path, Splitter.Lexers lexers) {
        return TokenRange.of(Tokens.of(path, lexers)).items().stream()
                .map(item -> Name.at(item, lexers.syntax()).name())
                .toList();
    }

    static List<Operation> collect(SqlSyntax syntax, boolean inBlock, Consumer<Parser> work) {
        Parser parser = new Parser(syntax, inBlock);
        work.accept(parser);
        return parser.operations;
    }

    void command(TokenRange all) {
        TokenRange rest = all.drop(1);
        String verb = all.keyword();
        if (ServerCommands.match(all)) {
            add(External.CHANGES_SERVER);
            return;
        } else if (is(SqlSyntax.Family.POSTGRES)
                && IntStream.range(all.from(), all.to())
                        .anyMatch(i -> all.tokens().is(i, "UESCAPE"))) {
            add(new Unknown("a name or a string with UESCAPE", expression(all), true));
            return;
        }
        switch (verb) {
            case "CREATE", "ALTER", "DROP", "RENAME" -> new DdlParser(this).command(all);
            case "INSERT", "REPLACE", "UPSERT", "UPDATE", "DELETE", "MERGE", "TRUNCATE", "COPY", "LOAD" ->
                new WriteParser(this, Map.of()).command(all);
            case "SELECT", "WITH", "VALUES", "TABLE", "PERFORM" -> queries().statement(all);
            case "SET", "RESET", "USE", "PRAGMA", "DISCARD" -> new SettingParser(this).command(all);
            case "GRANT", "REVOKE", "DENY" -> add(new GrantParser(this).grant(all));
            case "CALL", "EXEC", "EXECUTE", "PREPARE", "DO" -> new CallParser(this).command(all);
            case "COMMENT", "SECURITY" -> comment(all.following("ON"));
            case "VACUUM", "ANALYZE", "ANALYSE", "CLUSTER", "REINDEX", "REFRESH", "LOCK", "OPTIMIZE", "REPAIR" ->
                maintain(verb, all);
            case "BEGIN", "START" -> add(Transaction.BEGIN);
            case "COMMIT", "END" -> add(Transaction.COMMIT);
            case "ROLLBACK", "ABORT" -> add(all.has("TO") ? Transaction.ROLLBACK_TO_SAVEPOINT : Transaction.ROLLBACK);
            case "REASSIGN" ->
                add(new Alter(
                        ObjectKind.OWNED_BY,
                        name(all.drop(3)),
                        false,
                        List.of(AlterAction.Simple.SET_OWNER),
                        DdlOptions.NONE));
            case "EXPLAIN" -> explain(rest);
            case "SCRIPT", "BACKUP" -> addIf(all.has("TO"), External.WRITES_FILE);
            case "RUNSCRIPT" -> add(new Unknown("the file that RUNSCRIPT reads", expression(all), true));
            case "IMPORT" -> add(new Create(ObjectKind.FOREIGN_TABLE, Name.of("", ""), OnExisting.FAIL, false, null));
            case "FETCH", "GET" -> queries().assignInto(all, List.of());
            case "RAISE",
                    "SIGNAL",
                    "RESIGNAL",
                    "PRINT",
                    "RAISERROR",
                    "THROW",
                    "ASSERT",
                    "SHOW",
                    "DESCRIBE",
                    "DESC",
                    "CHECK",
                    "CHECKSUM",
                    "SAVEPOINT",
                    "SAVE",
                    "RELEASE",
                    "UNLOCK",
                    "FLUSH",
                    "DEALLOCATE",
                    "CLOSE",
                    "LISTEN",
                    "UNLISTEN",
                    "NOTIFY",
                    "CHECKPOINT",
                    "ATTACH",
                    "DETACH",
                    "NULL",
                    "WAITFOR" -> queries().expression(rest);
            case "DECLARE", "OPEN" -> cursor(all);
            default -> {
                if (all.starts("(")) {
                    queries().statement(all);
                } else if (!all.isEmpty()) {
                    unknown(all);
                }
            }
        }
    }

    private void comment(TokenRange object) {
        ObjectKind kind = ObjectKind.at(object);
        TokenRange name = object.drop(kind == null ? 1 : kind.wordCount()).before("IS");
        if (object.starts("COLUMN")) {
            add(new Comment(ObjectKind.TABLE, name(name.upTo(name.drop(name.size() - 2)))));
        } else if (name.has("ON")) {
            add(new Comment(ObjectKind.TABLE, name(name.following("ON").skip("DOMAIN"))));
        } else {
            add(new Comment(kind == null ? ObjectKind.TABLE : kind, name(name)));
        }
    }

    private void maintain(String verb, TokenRange all) {
        TokenRange rest = all.drop(1).starts("(") ? all.drop(1).next() : all.drop(1);
        Maintain.Task task = switch (verb) {
            case "VACUUM" -> isOn(all, "FULL") ? Maintain.Task.REWRITE : Maintain.Task.ANALYZE;
            case "CLUSTER", "OPTIMIZE", "REPAIR" -> Maintain.Task.REWRITE;
            case "REINDEX" -> Maintain.Task.REINDEX;
            case "REFRESH" -> Maintain.Task.REFRESH;
            case "LOCK" ->
                !all.has("IN") || all.has("ACCESS", "EXCLUSIVE") ? Maintain.Task.LOCK_EXCLUSIVELY : Maintain.Task.LOCK;
            default -> Maintain.Task.ANALYZE;
        };
        if (verb.equals("OPTIMIZE") && all.has("DEDUPLICATE")) {
            unknown(all);
            return;
        }
        rest = rest.skipAny(
                        "FULL",
                        "FREEZE",
                        "VERBOSE",
                        "ANALYZE",
                        "NO_WRITE_TO_BINLOG",
                        "LOCAL",
                        "TABLE",
                        "TABLES",
                        "INDEX",
                        "SCHEMA",
                        "DATABASE")
                .skip("MATERIALIZED", "VIEW")
                .skip("CONCURRENTLY")
                .before("INTO");
        for (TokenRange item : rest.items()) {
            add(new Maintain(task, name(item.skip("ONLY")), isOn(all, "CONCURRENTLY")));
        }
    }

    /** Whether the command enables the option. In an option list, a value such as FALSE may turn the option off. */
    private static boolean isOn(TokenRange all, String option) {
        TokenRange value = all.drop(1).starts("(") ? all.inParentheses().after(option) : null;
        return value == null ? all.has(option) : !value.startsWithAny("FALSE", "OFF", "0");
    }

    /** Parses the statement after EXPLAIN ANALYZE. A plain EXPLAIN is ignored, since it does not run its statement. */
    private void explain(TokenRange rest) {
        if (rest.starts("(")
                ? rest.inParentheses().hasAny("ANALYZE", "ANALYSE")
                : rest.startsWithAny("ANALYZE", "ANALYSE")) {
            command(rest.next().skip("VERBOSE"));
        }
    }

    /** Parses a cursor's query, which counts as run where the cursor is declared or opened. */
    void cursor(TokenRange all) {
        command(all.fromAny("FOR", "IS").drop(1));
    }

    /** Whether a list of names is followed by CASCADE, which may also be one of the names. */
    static boolean cascades(TokenRange list) {
        List<TokenRange> items = list.items();
        return items.get(items.size() - 1).drop(1).has("CASCADE");
    }

    QueryParser queries() {
        return new QueryParser(this, Map.of());
    }

    void add(Operation operation) {
        operations.add(operation);
    }

    void addIf(boolean condition, Operation operation) {
        if (condition) {
            add(operation);
        }
    }

    /**
     * Records a command that is not understood. If its first words are computed at run time, the command may do
     * anything.
     */
    void unknown(TokenRange all) {
        boolean isComputed = all.upTo(all.drop(2)).written().contains(Name.UNKNOWN);
        add(new Unknown(
                "a statement that starts with " + all.upTo(all.drop(1)).written(), expression(all), isComputed));
    }

    boolean is(SqlSyntax.Family family) {
        return syntax.is(family);
    }

    Name name(TokenRange range) {
        return Name.at(range, syntax);
    }

    List<Name> names(TokenRange list) {
        return list.isEmpty()
                ? List.of()
                : list.items().stream().map(item -> name(item.skip("ONLY"))).toList();
    }

    String partName(TokenRange range) {
        return Name.partAt(range, syntax);
    }

    Expression expression(TokenRange range) {
        return new Expression(range, syntax);
    }

    /** Returns the name of the variable at the start of the tokens. MySQL's {@code @} is a separate token. */
    String variable(TokenRange range) {
        return expression(range).variableAtStart();
    }
}
