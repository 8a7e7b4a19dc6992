package dev.pilgrim.internal.tools.lint;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.analysis.SqlWalker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Comment;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.Maintain;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.RunCode;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import dev.pilgrim.internal.tools.lint.mysql.MysqlRules;
import dev.pilgrim.internal.tools.lint.postgres.PostgresRules;
import dev.pilgrim.internal.tools.lint.rules.CommonRules;
import dev.pilgrim.internal.tools.lint.rules.LintContext;
import dev.pilgrim.internal.tools.lint.rules.RemovalRules;
import dev.pilgrim.internal.tools.lint.rules.Rule;
import dev.pilgrim.internal.tools.lint.rules.RuleSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks one UP or DOWN section against the lint rules. */
final class SectionLint implements Visit.Visitor {
    private final SqlWalker walker;
    private final LintContext context;
    private final List<RuleSet> rules;
    private final AcceptComments accepted;
    private final Set<Visit.Location> notChecked = new HashSet<>();

    SectionLint(
            Dialect dialect, SqlWalker walker, boolean inOneTransaction, boolean hasLockTimeout, List<RuleSet> more) {
        this.walker = walker;
        rules = new ArrayList<>(
                List.of(new CommonRules(), new RemovalRules(dialect.vendor().equals("sqlite"))));
        rules.addAll(more);
        switch (dialect.vendor()) {
            case "postgresql" -> rules.add(new PostgresRules());
            case "mysql", "mariadb" -> rules.add(new MysqlRules(dialect.vendor().equals("mariadb")));
            default -> {}
        }
        context = new LintContext(walker.schema(), dialect, inOneTransaction, hasLockTimeout);
        accepted = new AcceptComments(dialect);
    }

    /** Returns the findings that no comment accepts. */
    List<LintContext.Hit> run(Script script, Direction direction) {
        walker.startSection(context.inOneTransaction(), this);
        try (SectionReader reader = script.open(direction, accepted)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                accepted.enter(statement);
                walker.walk(statement);
            }
        }
        rules.forEach(each -> each.end(context));
        return context.hits().stream()
                .filter(hit -> !accepted.accepts(hit.location(), hit.rule().name()))
                .toList();
    }

    boolean acceptsAnywhere(Rule rule) {
        return accepted.acceptsAnywhere(rule.name());
    }

    @Override
    public void quotedCode(String code, int firstLine) {
        accepted.readComments(code, firstLine);
    }

    @Override
    public void before(Visit visit) {
        Operation operation = visit.operation();
        int before = context.hits().size();
        String hidden = hiddenPartOf(visit);
        if (hidden != null) {
            context.reportIf(notChecked.add(visit.location()), Rule.NOT_CHECKED, visit, hidden);
        } else if (!visit.isComputed()) {
            rules.forEach(each -> each.check(visit, context));
        }
        // Skips reads, calls, assignments and blocks that have no finding, so that a comment above an IF belongs to the
        // first command inside the IF.
        if (context.hits().size() > before
                || !(operation instanceof Read
                        || operation instanceof Call
                        || operation instanceof Assign
                        || operation instanceof RunCode)) {
            accepted.pass(visit.location());
        }
    }

    /**
     * Describes the part of the operation that lint cannot analyze, or returns null. An unknown function counts only on
     * PostgreSQL, since only there can a function change the schema.
     */
    private @Nullable String hiddenPartOf(Visit visit) {
        Operation operation = visit.operation();
        if (visit.isComputed() && !isHarmless(operation)) {
            return "SQL that is put together when the script runs";
        } else if (operation instanceof Call call
                && walker.schema().isOpaque(call)
                && (call.form() == Call.Form.COMMAND || visit.command().syntax().is(SqlSyntax.Family.POSTGRES))) {
            return "the call of " + call.routine() + ", which no script defines";
        }
        return operation instanceof Unknown unknown ? unknown.what() : null;
    }

    private static boolean isHarmless(Operation operation) {
        return (operation instanceof Maintain maintain && maintain.task() == Maintain.Task.ANALYZE)
                || Stream.of(Read.class, Call.class, Assign.class, Grant.class, Comment.class)
                        .anyMatch(type -> type.isInstance(operation));
    }
}
