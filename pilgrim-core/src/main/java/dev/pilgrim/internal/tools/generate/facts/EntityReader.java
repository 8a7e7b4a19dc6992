package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Parser;
import dev.pilgrim.spi.EntityDescription;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns Hibernate's description of the entities into facts, which are the same for every Hibernate version. */
public final class EntityReader implements EntityDescription {
    private static final String[] AFTER_TYPE = {
        "NOT",
        "NULL",
        "DEFAULT",
        "UNIQUE",
        "PRIMARY",
        "CHECK",
        "CONSTRAINT",
        "GENERATED",
        "AS",
        "COLLATE",
        "CHARSET",
        "AUTO_INCREMENT",
        "COMMENT",
        "REFERENCES",
        "ON"
    };

    private final Splitter.Lexers lexers;
    private final SqlName home;
    private final String product;
    private final String[] version;
    private final FactSet facts = new FactSet();
    private final Set<SqlName> readOnly = new HashSet<>();

    /** Creates a reader. {@code version} is the version string as the server reports it. */
    public EntityReader(Splitter.Lexers lexers, String home, String product, String version) {
        this.product = product;
        // An old MariaDB puts 5.5.5 before its version.
        this.version = (version.replaceFirst("^5\\.5\\.5-", "") + ".0").split("\\D+", -1);
        this.lexers = lexers;
        this.home = new SqlName(home + ".");
    }

    @Override
    public String product() {
        return product;
    }

    @Override
    public int majorVersion() {
        return Integer.parseInt(version[0]);
    }

    @Override
    public int minorVersion() {
        return Integer.parseInt(version[1]);
    }

    public FactSet facts() {
        for (Fact key : facts.all(FactKind.FOREIGN_KEY)) {
            KeyReference reference = KeyReference.of(key, lexers);
            List<Fact> primary = facts.of(reference.parent(), FactKind.PRIMARY_KEY);
            if (reference.columns().isEmpty() && !primary.isEmpty()) {
                facts.add(key.with(
                        new KeyReference(reference.parent(), primary.get(0).columns(), reference.rest()).sql()));
            }
        }
        for (Fact key : facts.all(FactKind.PRIMARY_KEY)) {
            key.columns().forEach(column -> facts.add(Fact.of(FactKind.REQUIRED, key.owner(), column, "")));
            facts.remove(new Fact(FactKind.UNIQUE, key.owner(), key.columns(), ""));
        }
        for (Fact column : facts.all(FactKind.COLUMN)) {
            Fact type = facts.formOf(Fact.of(FactKind.ENUM, nameOf(column.detail()), ""));
            if (type != null || column.detail().matches("(?is)enum ?\\(.*")) {
                List<String> values = AllowedValues.literalsIn((type == null ? column : type).detail());
                facts.add(new AllowedValues(column.column(), values, null, null).toFact(column.owner()));
            }
        }
        return facts;
    }

    public boolean isReadOnly(SqlName table) {
        return readOnly.contains(table);
    }

    private SqlName nameOf(String sql) {
        String schema = SyncTrigger.schemaOf(sql);
        return new SqlName(new SqlName(schema).equals(home) ? sql.substring(schema.length()) : sql);
    }

    private SqlName nameOf(TokenRange span) {
        return nameOf(span.tokens().qualifiedName(span.from()));
    }

    private static String textOf(TokenRange span) {
        return span.tokens().joined(span.from(), span.to());
    }

    private List<SqlName> namesIn(TokenRange span) {
        return span.inParentheses().items().stream().map(this::nameOf).toList();
    }

    @Override
    public void statement(String sql) {
        TokenRange all = TokenRange.of(Tokens.of(sql, lexers));
        OnObject command = Parser.parse(all.tokens(), lexers.syntax()).stream()
                .filter(operation -> operation instanceof Create || operation instanceof Alter)
                .map(OnObject.class::cast)
                .findFirst()
                .orElse(null);
        TokenRange named =
                command == null ? all.drop(2) : all.drop(command.name().source().from());
        TokenRange rest = named.afterName();
        SqlName name = nameOf(named);
        Create create = command instanceof Create creation ? creation : null;
        ObjectKind created = create == null ? null : create.kind();
        if (all.starts("COMMENT", "ON")) {
            comment(all);
        } else if (all.starts("INSERT", "INTO")) {
            facts.add(Fact.of(FactKind.SETUP, name, textOf(all).replaceFirst(" \\( \\w+ \\) values", " values")));
        } else if (created == ObjectKind.CAST) {
            TokenRange types = all.inParentheses();
            TokenRange type = types.starts("VARCHAR") ? Objects.requireNonNullElse(types.after("AS"), types) : types;
            facts.add(Fact.of(FactKind.SETUP, nameOf(type), textOf(all)));
        } else if (created == ObjectKind.TABLE) {
            facts.add(Fact.of(
                    FactKind.TABLE, name, textOf(rest.drop(rest.tokens().after(rest.from()) - rest.from()))));
            List<TokenRange> items = rest.inParentheses().items();
            items.stream().filter(item -> !isConstraint(item)).forEach(item -> column(name, item));
            items.forEach(item -> constraints(name, isConstraint(item) ? null : nameOf(item), item));
        } else if (command instanceof Alter alter
                && !alter.actions(AddConstraint.class).isEmpty()
                && isConstraint(rest.drop(1))) {
            constraints(name, null, rest.drop(1));
        } else if (create != null && create.definition() instanceof Definition.Index index) {
            index(named, all.drop(index.table().source().from()), index.key().kind() == Constraint.Kind.UNIQUE);
        } else if (created == ObjectKind.SEQUENCE) {
            facts.add(Fact.of(FactKind.SEQUENCE, name, textOf(rest)));
        } else if (create != null && create.definition() instanceof Definition.EnumType) {
            facts.add(Fact.of(FactKind.ENUM, name, String.join(", ", AllowedValues.literalsIn(textOf(rest)))));
        } else if (!all.isEmpty() && created != ObjectKind.SCHEMA && created != ObjectKind.DATABASE) {
            facts.add(Fact.of(FactKind.OTHER, name, textOf(all)));
        }
    }

    private static boolean isConstraint(TokenRange item) {
        return item.startsWithAny("CONSTRAINT", "PRIMARY", "UNIQUE", "FOREIGN", "CHECK");
    }

    /**
     * Reads a COMMENT ON statement. Hibernate does not escape quotes in the text, so a comment that is not one string
     * literal is skipped.
     */
    private void comment(TokenRange all) {
        TokenRange text = all.drop(3).afterName().skip("IS");
        String target = all.tokens().qualifiedName(3);
        int dot = all.starts("COMMENT", "ON", "COLUMN") ? target.lastIndexOf('.') : -1;
        if (text.to() - text.from() == 1 && all.tokens().is(text.from(), Token.STRING)) {
            facts.add(
                    dot < 0
                            ? Fact.of(FactKind.COMMENT, nameOf(target), textOf(text))
                            : Fact.of(
                                    FactKind.COMMENT,
                                    nameOf(target.substring(0, dot)),
                                    new SqlName(target.substring(dot + 1)),
                                    textOf(text)));
        }
    }

    private void column(SqlName table, TokenRange item) {
        SqlName column = nameOf(item);
        TokenRange type = item.drop(2).before(AFTER_TYPE);
        Tokens tokens = item.tokens();
        int typeEnd = type.has("CHARACTER", "SET") ? type.before("CHARACTER").to() : type.to();
        facts.add(Fact.of(FactKind.COLUMN, table, column, tokens.joined(item.from() + 1, typeEnd)));
        List<String> options = new ArrayList<>(List.of(tokens.joined(typeEnd, type.to())));
        for (TokenRange rest = new TokenRange(tokens, type.to(), item.to()); !rest.isEmpty(); ) {
            int words = rest.starts("GENERATED", "BY")
                    ? 5
                    : rest.starts("GENERATED") ? 3 : rest.startsWithAny("NOT", "DEFAULT") ? 2 : 1;
            int end = rest.drop(tokens.is(rest.from() + 1, "(") ? 1 : words)
                    .before(AFTER_TYPE)
                    .to();
            TokenRange clause = new TokenRange(tokens, rest.from(), end);
            if (clause.starts("NOT", "NULL")) {
                facts.add(Fact.of(FactKind.REQUIRED, table, column, ""));
            } else if (clause.starts("DEFAULT") && !clause.starts("DEFAULT", "NULL")) {
                facts.add(Fact.of(FactKind.DEFAULT, table, column, textOf(clause.drop(1))));
            } else if (clause.starts("AUTO_INCREMENT") || clause.has("AS", "IDENTITY")) {
                facts.add(Fact.of(FactKind.IDENTITY, table, column, textOf(clause)));
            } else if (clause.startsWithAny("GENERATED", "AS")) {
                facts.add(Fact.of(FactKind.GENERATED, table, column, textOf(clause)));
            } else if (!isConstraint(clause) && !clause.startsWithAny("NULL", "DEFAULT")) {
                options.add(textOf(clause));
            }
            rest = new TokenRange(tokens, end, item.to());
        }
        String other = SqlText.of(options.toArray(String[]::new));
        if (!other.isEmpty()) {
            facts.add(Fact.of(FactKind.OPTIONS, table, column, other));
        }
    }

    /**
     * Reads the constraints in a column's definition or, if {@code column} is null, the table constraint that {@code
     * item} is.
     */
    private void constraints(SqlName table, @Nullable SqlName column, TokenRange item) {
        Tokens tokens = item.tokens();
        for (int at = item.from(); at < item.to(); at = tokens.after(at)) {
            TokenRange rest = new TokenRange(tokens, at, item.to());
            String name =
                    at - 2 >= item.from() && tokens.is(at - 2, "CONSTRAINT") ? givenName(tokens.text(at - 1)) : "";
            if (rest.starts("CHECK", "(")) {
                check(table, rest.inParentheses(), name);
            } else if (rest.starts("UNIQUE") || rest.starts("PRIMARY", "KEY")) {
                FactKind kind = rest.starts("UNIQUE") ? FactKind.UNIQUE : FactKind.PRIMARY_KEY;
                facts.add(new Fact(kind, table, column == null ? namesIn(rest) : List.of(column), "", name));
            } else if (rest.starts("FOREIGN", "KEY")) {
                TokenRange parent = Objects.requireNonNullElse(rest.after("REFERENCES"), rest);
                facts.add(new Fact(
                        FactKind.FOREIGN_KEY,
                        table,
                        namesIn(rest),
                        SqlText.of(nameOf(parent).sql(), textOf(parent.afterName())),
                        name));
            }
        }
    }

    /** Returns the name, or "" if it is a hash that Hibernate generated. */
    private static String givenName(String name) {
        return SqlName.keyOf(name).matches("(fk|uk_?|idx)[0-9a-z]{22,26}") ? "" : name;
    }

    private void check(SqlName table, TokenRange condition, String name) {
        TokenRange inner = condition;
        while (inner.starts("(") && inner.tokens().after(inner.from()) == inner.to()) {
            inner = inner.inParentheses();
        }
        AllowedValues allowed = AllowedValues.of(textOf(inner), lexers);
        // Only lists and inclusive bounds are normalized. Other bounds, such as > on a decimal, must stay as written.
        boolean isPlain = allowed != null && (allowed.isList() || !textOf(inner).matches("(?s).*[<>][^=].*"));
        if (allowed != null && isPlain && name.isEmpty() && !facts.hasFormOf(allowed.toFact(table))) {
            facts.add(allowed.toFact(table));
        } else {
            Set<String> words = inner.words();
            List<SqlName> columns = facts.columnsOf(table).stream()
                    .filter(column -> words.contains(column.key()))
                    .sorted(Comparator.comparing(SqlName::key))
                    .toList();
            facts.add(new Fact(FactKind.CHECK, table, columns, textOf(inner), name));
        }
    }

    private void index(TokenRange named, TokenRange onTable, boolean isUnique) {
        SqlName table = nameOf(onTable);
        List<TokenRange> parts = onTable.inParentheses().items();
        List<SqlName> known = facts.columnsOf(table);
        List<SqlName> columns = parts.stream()
                .flatMap(part -> known.stream().filter(column -> part.words().contains(column.key())))
                .distinct()
                .toList();
        String name = givenName(named.tokens().text(named.afterName().from() - 1));
        facts.add(
                isUnique
                        ? new Fact(FactKind.UNIQUE, table, columns, "", name)
                        : new Fact(
                                FactKind.INDEX,
                                table,
                                columns,
                                parts.stream()
                                        .map(part -> textOf(part).replaceFirst("(?i) asc$", ""))
                                        .collect(Collectors.joining(", ")),
                                name));
    }

    private void add(FactKind kind, String table, String column, String detail) {
        Fact known = facts.formOf(Fact.of(FactKind.COLUMN, nameOf(table), new SqlName(column), ""));
        if (known != null) {
            facts.add(new Fact(kind, known.owner(), known.columns(), detail));
        }
    }

    @Override
    public void entity(String name, String table, boolean isReadOnly) {
        if (facts.hasTable(nameOf(table))) {
            facts.add(Fact.of(FactKind.ENTITY, nameOf(table), name));
        }
        if (isReadOnly) {
            readOnly.add(nameOf(table));
        }
    }

    @Override
    public void field(String table, String column, String path) {
        add(FactKind.FIELD, table, column, path);
    }

    @Override
    public void zero(String table, String column, String value) {
        add(FactKind.ZERO, table, column, value);
    }

    @Override
    public void ordinals(String table, String column, List<String> constants) {
        add(FactKind.ORDINALS, table, column, String.join(", ", constants));
    }

    /**
     * Records the values of a discriminator column. Hibernate 7 has two kinds of checks here that Hibernate 6 lacks. To
     * get the same facts from both, this always adds the check of the values, and removes the checks of each class's
     * required fields.
     */
    @Override
    public void discriminator(String table, String column, Map<String, String> values) {
        values.forEach((entity, value) -> add(FactKind.CLASS, table, column, entity + " " + value));
        add(FactKind.VALUES, table, column, values.values().stream().sorted().collect(Collectors.joining(", ")));
        facts.of(nameOf(table), FactKind.CHECK).stream()
                .filter(check -> check.detail()
                        .matches("(?is)" + Pattern.quote(column) + " (<>|is not null|not in) .* is not null\\)"))
                .forEach(facts::remove);
    }

    @Override
    public void position(String table, String column) {
        facts.remove(Fact.of(FactKind.RANGE, nameOf(table), new SqlName(column), ""));
    }

    @Override
    public void sequence(String table, String column, String sequence, int increment) {
        add(FactKind.NUMBERED, table, column, nameOf(sequence).sql() + " " + increment);
    }
}
