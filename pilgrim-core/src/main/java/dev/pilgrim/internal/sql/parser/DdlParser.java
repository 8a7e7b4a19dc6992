package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses CREATE, ALTER, DROP and RENAME. {@link TableParser} parses the columns and constraints of a table. */
record DdlParser(Parser parser) {
    private static final int MOST_MODIFIERS = 24;

    /**
     * The start of a command.
     *
     * @param modifiers the words between the verb and the object kind
     * @param rest the remaining tokens, starting at the object's name
     */
    private record Head(
            ObjectKind kind, TokenRange modifiers, boolean isConcurrent, boolean isConditional, TokenRange rest) {
        boolean isTemporary() {
            return modifiers.hasAny("TEMP", "TEMPORARY") || rest.name().startsWith("#");
        }
    }

    /** The kind of object that a CREATE, an ALTER or a DROP is about, or null. */
    static @Nullable ObjectKind kindOf(TokenRange all) {
        return ObjectKind.at(fromKind(all));
    }

    private static TokenRange fromKind(TokenRange all) {
        TokenRange rest = all.drop(1);
        for (int i = 0; i < MOST_MODIFIERS && !rest.isEmpty() && ObjectKind.at(rest) == null; i++) {
            // Skips the user and host of a DEFINER, which may look like an object kind.
            rest = rest.drop(rest.startsWithAny("=", "@", ".") ? 2 : 1);
        }
        return rest;
    }

    private @Nullable Head head(TokenRange all) {
        TokenRange words = fromKind(all);
        ObjectKind kind = ObjectKind.at(words);
        if (kind == null) {
            return null;
        }
        TokenRange rest = words.drop(kind.wordCount());
        TokenRange condition = rest.skip("CONCURRENTLY");
        TokenRange name = condition.skip("IF", "EXISTS").skip("IF", "NOT", "EXISTS");
        return new Head(
                kind == ObjectKind.SCHEMA && parser.is(SqlSyntax.Family.MYSQL) ? ObjectKind.DATABASE : kind,
                all.drop(1).upTo(words),
                rest.starts("CONCURRENTLY"),
                name.from() > condition.from(),
                name.skip("ONLY").skip("AUTHORIZATION").skip("BODY"));
    }

    void command(TokenRange all) {
        Head head = head(all);
        if (all.starts("ALTER", "DEFAULT", "PRIVILEGES")) {
            parser.add(new GrantParser(parser).defaultPrivileges(all));
        } else if (all.starts("ALTER", "SESSION", "SET")) {
            new SettingParser(parser).set(all.drop(3));
        } else if (all.starts("RENAME")) {
            rename(all.drop(1).skipAny("TABLE", "TABLES").skip("IF", "EXISTS"), all);
        } else if (head == null || head.modifiers().written().contains(Name.UNKNOWN)) {
            if (!all.starts("DROP", "PREPARE")) {
                parser.unknown(all);
            }
        } else if (all.starts("DROP")) {
            drop(head);
        } else if (all.starts("CREATE") || redefines(head)) {
            create(head, all);
        } else {
            alter(head, all);
        }
    }

    /** Whether an ALTER gives a view or a routine a whole new definition. */
    private boolean redefines(Head head) {
        return !parser.is(SqlSyntax.Family.POSTGRES)
                && (head.kind() == ObjectKind.EVENT
                        ? head.rest().has("DO")
                        : head.kind()
                                        .isAny(
                                                ObjectKind.VIEW,
                                                ObjectKind.PROCEDURE,
                                                ObjectKind.FUNCTION,
                                                ObjectKind.TRIGGER)
                                && head.rest().has("AS"));
    }

    private void rename(TokenRange pairs, TokenRange all) {
        for (TokenRange pair : pairs.items()) {
            if (pair.afterName().skip("NOWAIT").startsWithAny("TO", "WAIT")) {
                parser.add(new Alter(
                        ObjectKind.TABLE,
                        parser.name(pair),
                        all.has("IF", "EXISTS"),
                        List.of(new AlterAction.Rename(parser.name(pair.following("TO")))),
                        DdlOptions.NONE));
            } else {
                parser.unknown(all);
            }
        }
    }

    private void drop(Head head) {
        TokenRange on = head.rest().following("ON");
        Name table = on.isEmpty() || on.starts("CLUSTER") ? null : parser.name(on);
        boolean cascades = Parser.cascades(head.rest());
        for (TokenRange item : head.rest().before("ON").items()) {
            TokenRange list = item.inParentheses();
            int parameters =
                    !item.has("(") ? -1 : list.isEmpty() ? 0 : list.items().size();
            parser.add(new Drop(
                    head.kind(),
                    parser.name(item),
                    table,
                    parameters,
                    head.isConditional(),
                    cascades,
                    head.isConcurrent(),
                    head.isTemporary()));
        }
    }

    private void create(Head head, TokenRange all) {
        boolean isUnnamed = head.kind() == ObjectKind.INDEX && head.rest().starts("ON");
        Name name = parser.name(isUnnamed ? head.rest().upTo(head.rest()) : head.rest());
        TokenRange rest = head.rest().drop(name.source().size());
        RoutineParser routines = new RoutineParser(parser);
        Definition definition = switch (head.kind()) {
            case TABLE, FOREIGN_TABLE, MATERIALIZED_VIEW -> new TableParser(parser).table(rest, head.modifiers());
            case INDEX -> index(head, rest, all);
            case VIEW ->
                view(
                        rest.following("AS"),
                        head.modifiers().has("RECURSIVE") ? Map.of(name.name(), Query.UNKNOWN) : Map.of());
            case SYNONYM -> new Definition.View(List.of(parser.name(rest.following("FOR"))), List.of());
            case FUNCTION, PROCEDURE, PACKAGE -> routines.routine(rest);
            case EVENT, EVENT_TRIGGER -> routines.event(rest);
            case TRIGGER -> routines.trigger(rest);
            case RULE -> routines.rule(rest);
            case POLICY -> new Definition.Policy(parser.name(rest.following("ON")));
            case DOMAIN -> domain(rest.skip("AS"));
            case TYPE -> rest.starts("AS", "ENUM") ? new Definition.EnumType() : null;
            case CAST ->
                new Definition.Cast(
                        rest.inParentheses().before("AS").written(),
                        rest.inParentheses().following("AS").written());
            case SUBSCRIPTION ->
                new Definition.Subscription(!rest.following("WITH")
                        .inParentheses()
                        .valueOf("CONNECT")
                        .matches("false|off"));
            default -> null;
        };
        OnExisting onExisting = all.starts("ALTER") || head.modifiers().hasAny("REPLACE", "ALTER")
                ? OnExisting.REPLACE
                : head.isConditional() ? OnExisting.SKIP : OnExisting.FAIL;
        parser.add(new Create(head.kind(), name, onExisting, head.isTemporary(), definition));
    }

    private Definition.Index index(Head head, TokenRange rest, TokenRange all) {
        TokenRange on = rest.following("ON");
        TokenRange table = on.skip("ONLY");
        Constraint key = new TableParser(parser)
                .key(head.modifiers(), parser.partName(head.rest().upTo(rest)), table);
        return new Definition.Index(
                parser.name(table), key, head.isConcurrent(), on.starts("ONLY"), DdlOptions.of(all));
    }

    private Definition.View view(TokenRange query, Map<String, Query> common) {
        List<Name> tables = new ArrayList<>();
        List<Operation> operations = Parser.collect(
                parser.syntax,
                false,
                inner -> tables.addAll(
                        new QueryParser(inner, common).query(query).tables()));
        return new Definition.View(tables, operations);
    }

    private Definition.Domain domain(TokenRange rest) {
        TokenRange value = rest.following("DEFAULT").before("CHECK", "CONSTRAINT", "NOT");
        return new Definition.Domain(
                parser.name(rest),
                rest.has("CHECK") || rest.has("NOT", "NULL"),
                value.isEmpty() ? null : parser.expression(value));
    }

    private void alter(Head head, TokenRange all) {
        boolean isAccounts = head.kind().isAny(ObjectKind.USER, ObjectKind.ROLE) && parser.is(SqlSyntax.Family.MYSQL);
        for (TokenRange object : isAccounts ? head.rest().items() : List.of(head.rest())) {
            Name name = parser.name(object);
            TokenRange rest = object.drop(name.source().size()).skip("*");
            List<AlterAction> actions = head.kind().isRelation()
                    ? new ActionParser(parser)
                            .actions(
                                    rest.starts("WAIT")
                                            ? rest.drop(2)
                                            : rest.starts("ON", "CLUSTER") ? rest.drop(3) : rest.skip("NOWAIT"))
                    : actions(
                            head.kind(),
                            rest.starts("(")
                                    ? rest.next()
                                    : rest.starts("ON") ? rest.drop(1).afterName() : rest);
            parser.add(new Alter(head.kind(), name, head.isConditional(), actions, DdlOptions.of(all)));
        }
    }

    /** Parses the actions of an ALTER on an object that has no rows. */
    private List<AlterAction> actions(ObjectKind kind, TokenRange rest) {

        AlterAction action = AlterAction.Simple.OTHER;
        if (rest.starts("RENAME", "TO")) {
            action = new AlterAction.Rename(parser.name(rest.drop(2)));
        } else if (rest.starts("SET", "SCHEMA")) {
            action = new AlterAction.SetSchema(parser.name(rest.drop(2)).name());
        } else if (rest.skip("WITH").skip("SET").starts("TABLESPACE")) {
            action = AlterAction.Simple.MOVE;
        } else if (rest.hasAny("OWNER", "RESTART")) {
            action = rest.has("OWNER") ? AlterAction.Simple.SET_OWNER : AlterAction.Simple.SET_COUNTER;
        } else if (kind.isOfServer()) {
            action = rest.has("PASSWORD") ? AlterAction.Simple.SET_PASSWORD : action;
        } else if (kind.isRoutine() && rest.hasAny("VOLATILE", "STABLE", "IMMUTABLE")) {
            action = new AlterAction.SetVolatility(rest.has("VOLATILE"));
        } else if (kind == ObjectKind.DOMAIN && !rest.starts("DROP")) {
            action = new AlterAction.ChangeDomain(domain(rest));
        } else if (rest.starts("ADD", "VALUE")) {
            action = new AlterAction.AddValue(rest.hasAny("BEFORE", "AFTER"));
        } else if (rest.starts("RENAME", "VALUE")) {
            action = AlterAction.Simple.RENAME_VALUE;
        } else if (rest.drop(1).starts("ATTRIBUTE")) {
            return new ActionParser(parser).actions(rest);
        }
        return List.of(action);
    }
}
