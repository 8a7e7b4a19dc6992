package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.SetDefaultPrivileges;
import java.util.List;

/** Parses GRANT, REVOKE and ALTER DEFAULT PRIVILEGES. */
record GrantParser(Parser parser) {
    Grant grant(TokenRange all) {
        TokenRange privileges = all.drop(1).skip("GRANT", "OPTION", "FOR").before("ON", "TO", "FROM");
        TokenRange on = all.following("ON").before("TO", "FROM");
        boolean hasKind = on.startsWithAny("TABLES", "SEQUENCES", "FUNCTIONS", "ROUTINES", "TYPES", "SCHEMAS")
                || (on.starts(Token.WORD) && Name.startsAt(on.drop(1)));
        TokenRange objects = on.drop(hasKind ? 1 : 0);
        return new Grant(
                all.starts("GRANT"),
                words(privileges),
                hasKind ? on.name() : "",
                objects.isEmpty()
                        ? List.of()
                        : objects.items().stream().map(this::object).toList(),
                words(all.fromAny("TO", "FROM").drop(1).skip("GROUP")),
                all.has("IDENTIFIED") || privileges.starts("PROXY"));
    }

    /** Parses the object of a grant. On MySQL, {@code *} means all databases or all tables. */
    private Name object(TokenRange item) {
        if (item.starts("*")) {
            return Name.of(item.drop(1).starts(".") ? "*" : "", "*");
        }
        Name name = parser.name(item);
        return item.drop(1).starts(".", "*") ? Name.of(name.name(), "*") : name;
    }

    SetDefaultPrivileges defaultPrivileges(TokenRange all) {
        TokenRange scope = all.before("GRANT", "REVOKE");
        return new SetDefaultPrivileges(
                words(scope.following("FOR").drop(1).before("IN")),
                words(scope.following("IN", "SCHEMA").before("FOR")),
                grant(all.fromAny("GRANT", "REVOKE")));
    }

    private static List<String> words(TokenRange list) {
        return list.isEmpty()
                ? List.of()
                : list.items().stream().map(TokenRange::name).toList();
    }
}
