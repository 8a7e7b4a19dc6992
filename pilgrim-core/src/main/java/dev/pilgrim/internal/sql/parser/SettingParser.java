package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.SetPath;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the commands that change a setting, a variable or the search path. */
record SettingParser(Parser parser) {
    private static final SetPath DEFAULT_PATH = new SetPath(List.of(), null, false);

    void command(TokenRange all) {
        TokenRange rest = all.drop(1);
        if (all.starts("USE")) {
            parser.add(path(rest, false));
        } else if (all.startsWithAny("RESET", "DISCARD")) {
            parser.addIf(rest.startsWithAny("ALL", "SEARCH_PATH"), DEFAULT_PATH);
        } else if (all.starts("PRAGMA")) {
            parser.add(new Setting(rest.name(), rest.afterName().drop(1).name(), false));
        } else if (rest.starts("STATEMENT") && rest.has("FOR")) {
            parser.command(rest.following("FOR"));
        } else if (rest.starts("DEFAULT", "ROLE")) {
            parser.names(rest.fromAny("TO", "FOR").drop(1))
                    .forEach(account -> parser.add(new Alter(
                            ObjectKind.USER, account, false, List.of(AlterAction.Simple.OTHER), DdlOptions.NONE)));
        } else {
            (parser.is(SqlSyntax.Family.MYSQL) ? rest.items() : List.of(rest)).forEach(this::set);
        }
    }

    /** Parses what follows SET. */
    void set(TokenRange item) {
        TokenRange scope = item.skip("@", "@");
        TokenRange name = scope.skipAny("SESSION", "LOCAL", "GLOBAL", "PERSIST", "PERSIST_ONLY")
                .skip(".");
        TokenRange value = name.skip("@").afterName().skipAny(":", "=", "TO");
        SetPath path = pathIn(item);
        if (path != null) {
            parser.add(path);
            return;
        }
        parser.queries().expression(value);
        boolean isUserVariable = name.name().startsWith("@") || name.starts("@");
        // Inside a block, an unqualified name may be a setting or a local variable, so both are recorded.
        parser.addIf(
                isUserVariable || (parser.inBlock && name.from() == item.from()),
                new Assign(parser.variable(name), parser.expression(value)));
        parser.addIf(
                !isUserVariable,
                new Setting(name.name(), value.name(), scope.startsWithAny("GLOBAL", "PERSIST", "PERSIST_ONLY")));
    }

    /** Returns the search path that the words after SET give, or null if they set something else. */
    @Nullable
    SetPath pathIn(TokenRange item) {
        TokenRange name = item.skipAny("SESSION", "LOCAL");
        boolean isPath = !parser.is(SqlSyntax.Family.MYSQL)
                && List.of("search_path", "schema", "current_schema", "database")
                        .contains(name.name());
        return isPath ? path(name.drop(1).skipAny("=", "TO"), item.starts("LOCAL")) : null;
    }

    private SetPath path(TokenRange list, boolean isLocal) {
        return new SetPath(
                list.startsWithAny("DEFAULT", "FROM")
                        ? List.of()
                        : parser.names(list).stream().map(Name::name).toList(),
                null,
                isLocal);
    }

    /** Parses the arguments of PostgreSQL's {@code set_config}. */
    void setConfig(List<TokenRange> arguments) {
        TokenRange name = arguments.get(0);
        boolean isKnown =
                name.starts(Token.STRING) && (name.size() == 1 || name.drop(1).starts(":"));
        if (isKnown && !name.name().equals("search_path")) {
            parser.add(new Setting(name.name(), arguments.get(1).name(), false));
        } else {
            parser.add(new SetPath(
                    List.of(),
                    parser.expression(isKnown ? arguments.get(1) : name),
                    arguments.get(2).name().matches("t|true|on")));
        }
    }
}
