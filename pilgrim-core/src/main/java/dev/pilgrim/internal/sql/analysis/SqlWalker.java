package dev.pilgrim.internal.sql.analysis;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.Block;
import dev.pilgrim.internal.sql.parser.BlockParser;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.ExecutePrepared;
import dev.pilgrim.internal.sql.parser.Operation.ExecuteText;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Prepare;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.RunCode;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Operation.Transaction;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.parser.Parser;
import dev.pilgrim.internal.sql.parser.RoutineBody;
import dev.pilgrim.internal.sql.parser.StringLiteral;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Visits each operation that statements may perform, and keeps a {@link SchemaTracker} up to date. The walker follows
 * blocks, called routines, SQL in strings, views and triggers. It takes every branch, since only the server knows which
 * branch runs.
 */
public final class SqlWalker {
    private static final int MOST_DEPTH = 16;
    // Limits the walk, which could take hours for routines that call each other many times.
    private static final int MOST_NESTED_COMMANDS = 100_000;
    private static final int LONGEST_ROWS = 4 << 20;

    private final Splitter.Lexers lexers;
    private final SqlSyntax syntax;
    private final SchemaTracker schema;
    private final SchemaUpdater updater;
    private final UndoLog log;
    private final Variables variables;
    private final Map<String, UndoLog.Tracked<List<Consumer<Frame>>>> prepared = new HashMap<>();
    private final Map<RoutineBody, Block> bodies = new HashMap<>();
    private final Set<Object> running = new HashSet<>();
    private Visit.Visitor visitor = visit -> {};
    private boolean followsTriggers = true;
    private boolean isOneTransaction;
    private boolean inTransaction;
    private int sectionStart;
    private int budget;

    /**
     * The code that is being walked.
     *
     * @param firstLine the script line on which the code starts, or 0 if the code is stored elsewhere
     */
    private record Frame(
            Visit.Location location, int firstLine, int depth, Visit.Certainty certainty, List<Name> through) {
        static Frame of(SqlStatement statement) {
            return new Frame(
                    new Visit.Location(
                            statement,
                            statement.line(),
                            statement.line()
                                    + (int) statement.written().lines().skip(1).count()),
                    0,
                    0,
                    Visit.Certainty.ALWAYS,
                    List.of());
        }

        Frame at(Visit.Location other) {
            return new Frame(other, firstLine, depth, certainty, through);
        }

        Frame from(int line) {
            return new Frame(location, line, depth, certainty, through);
        }

        Frame under(Visit.Certainty other) {
            return new Frame(location, firstLine, depth, other.compareTo(certainty) > 0 ? other : certainty, through);
        }

        Frame inside(List<Name> owner) {
            return new Frame(
                    location,
                    0,
                    depth + 1,
                    certainty,
                    Stream.concat(through.stream(), owner.stream()).toList());
        }
    }

    public SqlWalker(Splitter.Lexers lexers, ExistingSchema existing) {
        this.lexers = lexers;
        syntax = lexers.syntax();
        schema = new SchemaTracker(syntax, existing);
        updater = new SchemaUpdater(schema);
        log = schema.log();
        variables = new Variables(schema);
        schema.startSection();
    }

    /** Makes the walker skip code that runs automatically: triggers, rules and events. */
    public SqlWalker withoutTriggers() {
        followsTriggers = false;
        return this;
    }

    public SchemaTracker schema() {
        return schema;
    }

    /** Starts a section, on a connection in its initial state. */
    public void startSection(boolean inOneTransaction, Visit.Visitor other) {
        visitor = other;
        isOneTransaction = inOneTransaction;
        inTransaction = false;
        sectionStart = log.restart();
        schema.startSection();
        variables.clear();
        prepared.clear();
    }

    public void walk(SqlStatement statement) {
        if (statement.isReset()) {
            visitor.endOfConnection();
            startSection(isOneTransaction, visitor);
            return;
        }
        Frame frame = Frame.of(statement);
        if (statement.tokens().size() > 0) {
            statement(statement, frame);
        } else {
            fence(statement, frame);
        }
        if (!inTransaction && !isOneTransaction) {
            schema.endTransaction();
        }
    }

    /**
     * Visits the operations that a later use of an object could cause: a call of a routine, or any read or write of a
     * table or a view. All changes to the known schema are undone afterwards.
     */
    public void walkUses(ObjectKind kind, Name name, SqlStatement statement) {
        List<Operation> uses = kind.isRoutine()
                ? List.of(new Call(name, List.of(), Call.Form.IN_EXPRESSION))
                : List.of(
                        new Read(name),
                        new Insert(name, false),
                        new Update(name, List.of(), false),
                        new Delete(name, false));
        uses.forEach(
                use -> log.tentatively(() -> operation(use, TokenRange.of(statement.tokens()), Frame.of(statement))));
    }

    private void fence(SqlStatement fence, Frame frame) {
        List<SqlStatement> parts;
        try {
            parts = Splitter.split(fence.sql(), fence.line(), lexers);
        } catch (TextException beyondTheLexer) {
            TokenRange all = TokenRange.of(Tokens.of(fence.sql(), lexers));
            unknown("text that cannot be split into statements", all, false, frame);
            block(BlockParser.parse(all, syntax, true), frame.from(fence.line()));
            return;
        }
        visitor.quotedCode(fence.sql(), fence.line());
        for (SqlStatement part : parts) {
            Visit.Location own = Frame.of(part).location();
            statement(part, frame.at(new Visit.Location(fence, own.line(), own.lastLine())));
        }
    }

    private void statement(SqlStatement statement, Frame frame) {
        // Reads only the start of a very long INSERT, since the rest is row data.
        Tokens tokens =
                statement.sql().length() > LONGEST_ROWS && statement.tokens().isCut()
                        ? statement.tokens()
                        : statement.allTokens(lexers);
        if (statement.has(StatementTrait.OPAQUE) || syntax.is(SqlSyntax.Family.SQL_SERVER)) {
            block(parse(tokens), frame.from(statement.line()));
        } else {
            Parser.parse(tokens, syntax).forEach(operation -> operation(operation, TokenRange.of(tokens), frame));
        }
    }

    /** Parses statements as a block. On PostgreSQL they are plain SQL, since only a body can be procedural. */
    private Block parse(Tokens statements) {
        return BlockParser.parse(TokenRange.of(statements), syntax, !syntax.is(SqlSyntax.Family.POSTGRES));
    }

    private void block(Block block, Frame frame) {
        if (block.mayLeaveEarly() || block.maySkipAny()) {
            log.perhaps(() -> nodes(block.nodes(), block.maySkipAny(), frame.under(Visit.Certainty.UNDER_CONDITION)));
        } else {
            nodes(block.nodes(), false, frame);
        }
    }

    private void nodes(List<Block.Node> nodes, boolean maySkipAny, Frame frame) {
        for (Block.Node node : nodes) {
            if (node instanceof Block.Branch branch) {
                log.perhaps(() -> nodes(
                        branch.nodes(),
                        maySkipAny,
                        frame.under(branch.isLoop() ? Visit.Certainty.REPEATEDLY : Visit.Certainty.UNDER_CONDITION)));
            } else if (node instanceof Block.Command command) {
                TokenRange tokens = command.tokens();
                Frame here = frame.firstLine() == 0
                        ? frame
                        : frame.at(new Visit.Location(
                                frame.location().statement(),
                                frame.firstLine() + tokens.tokens().linesBefore(tokens.from()),
                                frame.firstLine() + tokens.tokens().linesThrough(tokens.to() - 1)));
                Runnable work = () -> command.operations().forEach(operation -> operation(operation, tokens, here));
                budget--;
                if (maySkipAny) {
                    log.perhaps(work);
                } else {
                    work.run();
                }
            }
        }
    }

    private void unknown(String what, TokenRange command, boolean mayDoAnything, Frame frame) {
        operation(new Unknown(what, new Expression(command, syntax), mayDoAnything), command, frame);
    }

    private void operation(Operation operation, TokenRange command, Frame frame) {
        budget = frame.depth() == 0 ? MOST_NESTED_COMMANDS : budget;
        Visit visit = new Visit(
                operation,
                frame.location(),
                new Expression(command, syntax),
                frame.certainty(),
                frame.through(),
                frame.depth() > 0 && command.written().contains(Name.UNKNOWN));
        visitor.before(visit);
        updater.apply(operation);
        visitor.after(visit);
        if (frame.depth() < MOST_DEPTH && budget > 0) {
            follow(operation, command, frame);
        } else if (operation instanceof ExecuteText
                || operation instanceof RunCode
                || (operation instanceof Call call
                        && !schema.routines(call.routine()).isEmpty())) {
            unknown("code that is nested too deeply", command, true, frame);
        }
    }

    private void follow(Operation operation, TokenRange command, Frame frame) {
        if (operation instanceof Call call) {
            call(call, command, frame);
        } else if (operation instanceof Write write) {
            schema.tables(write.table())
                    .forEach(
                            table -> once(List.of(table, write.getClass()), () -> write(write, table, command, frame)));
        } else if (operation instanceof Read read) {
            for (KnownTable table : schema.tables(read.table())) {
                table.definitions(Definition.View.class)
                        .forEach(view -> once(
                                table,
                                () -> log.perhaps(() -> view.operations()
                                        .forEach(inner -> operation(
                                                inner,
                                                command,
                                                frame.inside(List.of(read.table()))
                                                        .under(Visit.Certainty.REPEATEDLY))))));
            }
        } else if (operation instanceof RunCode run) {
            variables.inScope(Map.of(), () -> code(run.code(), command, frame.firstLine(), frame.inside(List.of())));
        } else if (operation instanceof ExecuteText execute) {
            execute(variables.textsOf(execute.text()), frame);
        } else if (operation instanceof Prepare prepare) {
            List<String> texts = prepare.text() == null ? List.of() : variables.textsOf(prepare.text());
            prepared.computeIfAbsent(prepare.name(), absent -> log.trackAll(List.of()))
                    .set(List.of(later -> {
                        execute(texts, later.at(frame.location()));
                        prepare.operations()
                                .forEach(inner -> operation(
                                        inner,
                                        command,
                                        later.at(frame.location()).inside(List.of())));
                    }));
        } else if (operation instanceof ExecutePrepared execute && prepared.containsKey(execute.name())) {
            log.oneOf(requireNonNull(prepared.get(execute.name())).get(), statement -> statement.accept(frame));
        } else if (operation instanceof Assign assign) {
            variables.assign(assign);
        } else if (operation instanceof SetPath path) {
            setPath(path);
        } else if (operation instanceof Transaction transaction) {
            transaction(transaction);
        } else if (operation instanceof Create create
                && create.kind().isAny(ObjectKind.EVENT, ObjectKind.EVENT_TRIGGER)
                && create.definition() instanceof Definition.Routine event) {
            SchemaTracker.Match match = schema.resolve(create.kind(), create.name());
            runsByItself(match.object(), match.name().schema(), event.body(), command, frame);
        }
    }

    /** Runs the work unless work with the same key is already running. This stops recursion. */
    private void once(Object key, Runnable work) {
        if (running.add(key)) {
            try {
                work.run();
            } finally {
                running.remove(key);
            }
        }
    }

    private void setPath(SetPath path) {
        Expression text = path.text();
        schema.setPaths(
                text == null
                        ? List.of(path.schemas())
                        : variables.textsOf(text).stream()
                                .map(value -> Parser.schemasIn(value, lexers))
                                .toList(),
                path.isLocal());
    }

    /** Applies a transaction command. A rollback makes every change since the start of the section uncertain. */
    private void transaction(Transaction command) {
        if (command == Transaction.ROLLBACK || command == Transaction.ROLLBACK_TO_SAVEPOINT) {
            log.makeUncertain(sectionStart);
        }
        if (command != Transaction.ROLLBACK_TO_SAVEPOINT) {
            inTransaction = command == Transaction.BEGIN;
        }
        if (command == Transaction.COMMIT || command == Transaction.ROLLBACK) {
            schema.endTransaction();
        }
    }

    private void execute(List<String> texts, Frame frame) {
        Frame inner = frame.inside(List.of())
                .under(texts.size() > 1 ? Visit.Certainty.UNDER_CONDITION : Visit.Certainty.ALWAYS);
        log.oneOf(texts, text -> block(parse(Tokens.of(text, lexers)), inner));
    }

    private void call(Call call, TokenRange command, Frame frame) {
        Frame inner = frame.inside(List.of(call.routine()))
                .under(call.form() == Call.Form.IN_EXPRESSION ? Visit.Certainty.REPEATEDLY : Visit.Certainty.ALWAYS);
        Runnable work = () -> log.oneOf(schema.find(ObjectKind.FUNCTION, call.routine()), match -> {
            List<Definition.Routine> all = match.object().definitions(Definition.Routine.class);
            List<Definition.Routine> fitting = all.stream()
                    .filter(routine -> routine.takes(call.arguments().size()))
                    .toList();
            log.oneOf(
                    fitting.isEmpty() ? all : fitting,
                    routine -> once(routine, () -> {
                        variables.inScope(
                                variables.argumentsOf(call, routine),
                                () -> storedCode(
                                        match.object(),
                                        match.name().schema(),
                                        routine.path(),
                                        routine.body(),
                                        command,
                                        inner));
                        variables.forgetOutputs(call, routine);
                    }));
        });
        if (call.form() == Call.Form.IN_EXPRESSION) {
            log.perhaps(work);
        } else {
            work.run();
        }
    }

    /** Walks the body of a routine or a trigger, with the search path that the server gives it. */
    private void storedCode(
            KnownObject owner,
            String home,
            @Nullable SetPath ownPath,
            RoutineBody body,
            TokenRange command,
            Frame frame) {
        List<List<String>> paths = schema.paths();
        boolean hasOwnPath = ownPath != null || !syntax.is(SqlSyntax.Family.POSTGRES);
        if (hasOwnPath) {
            schema.setPaths(ownPath != null ? List.of(ownPath.schemas()) : schema.pathsOfCodeIn(home), true);
        }
        owner.boundWrites()
                .forEach((write, tables) ->
                        tables.forEach(table -> writeBehind(write, schema.namesOf(table), command, frame)));
        code(body, command, 0, frame);
        if (hasOwnPath) {
            schema.setPaths(paths, true);
        }
    }

    /**
     * Walks a body of code.
     *
     * @param statementLine the script line on which the enclosing statement starts, or 0 if the code is stored
     *     elsewhere
     */
    private void code(RoutineBody code, TokenRange command, int statementLine, Frame frame) {
        TokenRange tokens = code.tokens();
        if (!code.isSql()) {
            unknown(
                    "code in " + code.language(),
                    tokens.tokens().equals(command.tokens())
                            ? command
                            : TokenRange.of(Tokens.of(command.written() + " " + tokens.written(), lexers)),
                    false,
                    frame);
            return;
        }
        int firstLine = statementLine == 0 || !code.isQuoted()
                ? statementLine
                : statementLine + tokens.tokens().linesBefore(tokens.from());
        if (firstLine > 0 && code.isQuoted()) {
            visitor.quotedCode(StringLiteral.valueAt(tokens, syntax), firstLine);
        }
        block(
                statementLine > 0 ? code.parse(lexers) : bodies.computeIfAbsent(code, absent -> code.parse(lexers)),
                frame.from(firstLine));
    }

    private void write(Write write, KnownTable table, TokenRange command, Frame frame) {
        // After a table is renamed, a PostgreSQL view follows the table, and a MySQL view keeps the old name.
        Set<Name> behind = new LinkedHashSet<>(table.options().merged());
        table.definitions(Definition.View.class)
                .forEach(view -> behind.addAll(
                        syntax.is(SqlSyntax.Family.POSTGRES)
                                        && !table.sources().get().isEmpty()
                                ? List.of()
                                : view.tables()));
        table.sources().get().forEach(source -> behind.addAll(schema.namesOf(source)));
        writeBehind(write, behind, command, frame.inside(List.of(write.table())));
        for (KnownObject trigger : List.copyOf(table.triggers())) {
            trigger.definitions(Definition.Trigger.class).stream()
                    .filter(definition -> definition.firesOn(write))
                    .forEach(definition ->
                            runsByItself(trigger, table.origin().name().schema(), definition.body(), command, frame));
        }
    }

    private void writeBehind(Write write, Collection<Name> tables, TokenRange command, Frame frame) {
        tables.forEach(name ->
                log.perhaps(() -> operation(write.behindView(name), command, frame.under(Visit.Certainty.REPEATEDLY))));
    }

    private void runsByItself(KnownObject owner, String home, RoutineBody body, TokenRange command, Frame frame) {
        if (followsTriggers) {
            Frame inner = frame.inside(List.of(owner.origin().name())).under(Visit.Certainty.REPEATEDLY);
            log.perhaps(() -> variables.inScope(Map.of(), () -> storedCode(owner, home, null, body, command, inner)));
        }
    }
}
