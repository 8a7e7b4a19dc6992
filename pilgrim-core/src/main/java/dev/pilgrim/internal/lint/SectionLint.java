package dev.pilgrim.internal.lint;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.rules.CommonRules;
import dev.pilgrim.internal.rules.KnownSchema;
import dev.pilgrim.internal.rules.Learner;
import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.ObjectNames;
import dev.pilgrim.internal.rules.RemovalRules;
import dev.pilgrim.internal.rules.Rule;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds one section against the rules, and learns from it. */
final class SectionLint implements Unfolder.Reader {
    private final LintContext context;
    private final Rules ofDialect;
    private final List<Rules> rules;
    private final Learner learner;
    private final Acceptances accepted;

    SectionLint(
            Dialect dialect,
            @Nullable String home,
            KnownSchema known,
            boolean inOneTransaction,
            boolean hasLockTimeout) {
        ofDialect = dialect.lintRules();
        rules = List.of(new CommonRules(), new RemovalRules(), ofDialect);
        context = new LintContext(known, new ObjectNames(home, ofDialect, known), inOneTransaction, hasLockTimeout);
        learner = new Learner(context);
        accepted = new Acceptances(dialect);
    }

    /** Returns what no comment accepts. */
    List<LintContext.Hit> run(Script script, Direction direction) {
        Unfolder unfolder = new Unfolder(accepted, ofDialect, context, this);
        try (SectionReader reader = script.open(direction, accepted)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                accepted.enter(statement);
                unfolder.unfold(statement);
            }
        }
        rules.forEach(each -> each.end(context));
        return context.hits().stream()
                .filter(hit -> !accepted.accepts(hit.statement(), hit.rule().name()))
                .toList();
    }

    boolean acceptsAnywhere(Rule rule) {
        return accepted.acceptsAnywhere(rule.name());
    }

    @Override
    public void read(SqlStatement statement, boolean isCertain) {
        SqlStatement numbered = accepted.pass(statement);
        rules.forEach(each -> each.check(numbered, context));
        learner.learn(numbered, isCertain);
    }

    @Override
    public void cannotSee(SqlStatement statement, String what) {
        context.report(Rule.NOT_CHECKED, accepted.pass(statement), what);
    }
}
