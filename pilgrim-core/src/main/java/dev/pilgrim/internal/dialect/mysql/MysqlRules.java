package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.rules.Rule;
import dev.pilgrim.internal.rules.Rules;
import dev.pilgrim.internal.rules.Span;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the ALTERs for which MySQL and MariaDB copy the table, and block writes meanwhile. */
final class MysqlRules implements Rules {
    private static final String COPIES = "the table is copied, and writes wait";
    private static final Rule ALGORITHM = new Rule(
            "copying-alter",
            Rule.Harm.LOCK,
            COPIES,
            "Say ALGORITHM=INSTANT or INPLACE with LOCK=NONE, or use an online schema change tool.");
    private static final Rule EXPRESSION = new Rule(
            "expression-default", Rule.Harm.LOCK, COPIES, "Add the column, and set the default in a second statement.");
    private static final Rule CHANGE_TYPE =
            new Rule("change-type", Rule.Harm.LOCK, COPIES, "Add a new column, write both, and switch over.");
    private static final Rule ENUM =
            new Rule("change-enum", Rule.Harm.LOCK, COPIES, "Only append values, within the size of the storage.");
    private static final Rule INLINE_KEY = new Rule(
            "inline-references",
            Rule.Harm.ADVICE,
            "MySQL before 9 accepts it and creates no key",
            "Use a FOREIGN KEY clause.");
    private static final Pattern VARCHAR = Pattern.compile("varchar \\( (\\d{1,9}) \\)");
    // In utf8mb4, a length needs a second byte from 64 characters on.
    private static final int LONGEST_SHORT_VARCHAR = 63;

    @Override
    public void check(SqlStatement statement, LintContext context) {
        TableChange change = TableChange.of(statement.tokens());
        if (change == null) {
            Span all = Span.of(statement.tokens());
            String table = Objects.requireNonNullElse(all.after("ON"), all).name();
            context.reportIf(
                    all.starts("CREATE") && all.has("INDEX") && blocksWrites(all) && !context.isNew(table),
                    ALGORITHM,
                    statement,
                    table);
            return;
        }
        String table = change.table();
        boolean live = !change.creates() && !context.isNew(table);
        // With these the server refuses what it cannot do online.
        boolean guarded =
                Span.of(statement.tokens()).text().matches("(?s).*(algorithm (= )?(instant|nocopy)|lock (= )?none).*");
        for (Span column : change.newColumns()) {
            String name = table + "." + column.name();
            context.remember("type " + name, typeOf(column.drop(1)));
            context.reportIf(column.has("REFERENCES"), INLINE_KEY, statement, name);
            context.reportIf(live && !guarded && column.has("DEFAULT", "("), EXPRESSION, statement, name);
        }
        for (Span action : change.creates() ? List.<Span>of() : change.parts()) {
            context.reportIf(
                    live && (blocksWrites(action) || (!guarded && action.starts("CONVERT", "TO"))),
                    ALGORITHM,
                    statement,
                    table);
            if (action.startsWithAny("MODIFY", "CHANGE")) {
                Span column = action.drop(1).skip("COLUMN").skip("IF", "EXISTS");
                Span definition = action.starts("CHANGE") ? column.drop(1) : column;
                String from = context.recall("type " + table + "." + column.name());
                String to = typeOf(definition.drop(1));
                context.remember("type " + table + "." + definition.name(), to);
                context.reportIf(
                        live && !guarded && !inPlace(from, to),
                        to.matches("(?s)(enum|set) .*") ? ENUM : CHANGE_TYPE,
                        statement,
                        table + "." + column.name());
            }
        }
    }

    private static String typeOf(Span definition) {
        return TableChange.typeOf(definition)
                .replaceFirst("^integer", "int")
                .replaceFirst("^(\\w*int) \\( \\d+ \\)", "$1");
    }

    private static boolean blocksWrites(Span span) {
        return span.has("ALGORITHM", "=", "COPY")
                || span.has("ALGORITHM", "COPY")
                || span.has("LOCK", "=", "SHARED")
                || span.has("LOCK", "=", "EXCLUSIVE");
    }

    /** The old type comes from the earlier scripts. If they do not tell it, a copy has to be expected. */
    private static boolean inPlace(String from, String to) {
        Matcher old = VARCHAR.matcher(from);
        Matcher wanted = VARCHAR.matcher(to);
        if (old.matches() && wanted.matches()) {
            int before = Integer.parseInt(old.group(1));
            int after = Integer.parseInt(wanted.group(1));
            return after >= before && (before > LONGEST_SHORT_VARCHAR) == (after > LONGEST_SHORT_VARCHAR);
        }
        boolean appends =
                from.matches("(?s)(enum|set) .* \\)") && to.startsWith(from.substring(0, from.length() - 1) + ",");
        return from.equals(to) || (appends && storage(from) == storage(to));
    }

    private static int storage(String type) {
        int values = type.split("' , '", -1).length;
        return type.startsWith("enum") ? values / 256 : Math.min((values + 7) / 8, 5);
    }
}
