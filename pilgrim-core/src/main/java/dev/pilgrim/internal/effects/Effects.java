package dev.pilgrim.internal.effects;

import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads from tokens what they do to tables and schemas. It looks at every position, since a block holds many commands. */
public final class Effects {
    private static final String[] MODIFIERS = {"LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE", "ONLY"};
    private static final String[] NO_COLUMN = {
        "CONSTRAINT",
        "INDEX",
        "KEY",
        "FOREIGN",
        "PRIMARY",
        "CHECK",
        "DEFAULT",
        "NOT",
        "IDENTITY",
        "EXPRESSION",
        "UNIQUE"
    };

    private final Tokens tokens;
    private final List<Effect> effects = new ArrayList<>();

    private Effects(Tokens tokens) {
        this.tokens = tokens;
    }

    public static List<Effect> of(List<Tokens> texts) {
        List<Effect> all = new ArrayList<>();
        for (Tokens tokens : texts) {
            Effects reader = new Effects(tokens);
            for (int i = 0; i < tokens.size(); i++) {
                i = reader.read(i);
            }
            all.addAll(reader.effects);
        }
        return all;
    }

    /** Returns the last index that is dealt with. */
    private int read(int at) {
        int next = at + 1;
        switch (tokens.is(at - 1, ".") ? "" : tokens.keyword(at)) {
            case "CREATE" -> create(next);
            case "DROP" -> drop(next);
            case "ALTER" -> {
                return alter(next);
            }
            case "RENAME" -> rename(next);
            case "TRUNCATE" -> {
                addAll(Effect.Type.REMOVE_ROWS, tokens.skip(next, "TABLE"));
                if (tokens.is(endOf(at) - 1, "CASCADE")) {
                    addAll(Effect.Type.REMOVE_REFERRING_ROWS, tokens.skip(next, "TABLE"));
                }
            }
            case "DELETE" -> delete(afterModifiers(next));
            case "UPDATE" -> update(Name.at(tokens, afterModifiers(tokens.is(next, "OR") ? next + 2 : next)));
            case "INSERT", "REPLACE", "MERGE" -> insert(at);
            case "USE" -> add(Effect.Type.ENTER_SCHEMA, at == 0 ? Name.at(tokens, next) : null);
            case "SET" -> set(tokens.isAny(next, "SESSION", "LOCAL") ? next + 1 : next);
            case "GRANT", "REVOKE" -> {
                return endOf(at);
            }
            default -> {}
        }
        return at;
    }

    private void update(@Nullable Name table) {
        if (table != null) {
            Set<String> columns = new HashSet<>();
            for (int i = table.end(), end = endOf(i); i < end && !tokens.is(i, "WHERE"); i++) {
                Name column =
                        tokens.isAny(i - 1, "SET", ",") || tokens.follow(i - 2, "SET", "(") ? Name.at(tokens, i) : null;
                if (column != null && tokens.isAny(column.end(), "=", ",", ")", "[")) {
                    columns.add(column.name());
                }
            }
            effects.add(new Effect(Effect.Type.CHANGE_ROWS, table, null, columns));
        }
    }

    private void create(int from) {
        int kind = tokens.skip(tokens.skip(from, "OR", "REPLACE"), "UNLOGGED");
        boolean table = tokens.is(kind, "TABLE");
        if (table || tokens.isAny(kind, "SCHEMA", "DATABASE")) {
            Name name = Name.at(tokens, tokens.skip(tokens.skip(kind + 1, "IF", "NOT", "EXISTS"), "AUTHORIZATION"));
            if (tokens.is(from, "OR")) {
                add(table ? Effect.Type.DROP_TABLE : Effect.Type.DROP_SCHEMA, name);
            }
            add(table ? Effect.Type.CREATE_TABLE : Effect.Type.CREATE_SCHEMA, name);
            copy(table ? name : null);
        }
    }

    private void drop(int kind) {
        int names = tokens.skip(kind + 1, "IF", "EXISTS");
        if (tokens.isAny(kind, "TABLE", "TABLES")) {
            addAll(Effect.Type.DROP_TABLE, names);
        } else if (tokens.isAny(kind, "SCHEMA", "DATABASE")) {
            addAll(Effect.Type.DROP_SCHEMA, names);
        } else if (tokens.isAny(kind, "TYPE", "DOMAIN", "EXTENSION") && tokens.is(endOf(kind) - 1, "CASCADE")) {
            addAll(Effect.Type.DROP_TYPE, names);
        } else if (tokens.is(kind, "COLUMN")) {
            // Of an ALTER TABLE whose table is put in as text.
            add(Effect.Type.DROP_COLUMN, Name.COMPUTED);
        } else if (tokens.is(kind, "OWNED") || tokens.follow(kind, "ALL", "OBJECTS")) {
            add(Effect.Type.DROP_TABLE, Name.COMPUTED);
        }
    }

    private int alter(int from) {
        int kind = tokens.skip(tokens.skip(from, "ONLINE"), "IGNORE");
        Name table = tokens.is(kind, "TABLE")
                ? Name.at(tokens, tokens.skip(tokens.skip(kind + 1, "IF", "EXISTS"), "ONLY"))
                : null;
        if (table == null) {
            return tokens.isAny(kind, "PUBLICATION", "EXTENSION") ? endOf(kind) : from - 1;
        }
        int end = endOf(kind);
        for (int i = table.end(); i < end; i++) {
            if (tokens.isAny(i, "DROP", "TRUNCATE") && tokens.is(i + 1, "PARTITION")) {
                add(Effect.Type.REMOVE_ROWS, table);
            } else if (tokens.is(i, "DROP") && !tokens.isAny(i + 1, NO_COLUMN)) {
                effects.add(new Effect(
                        Effect.Type.DROP_COLUMN,
                        table,
                        Name.at(tokens, tokens.skip(tokens.skip(i + 1, "COLUMN"), "IF", "EXISTS"))));
            } else if (tokens.is(i, "RENAME") && (tokens.isAny(i + 1, "TO", "AS") || i + 2 == end)) {
                effects.add(new Effect(Effect.Type.RENAME_TABLE, table, Name.at(tokens, Math.min(i + 2, end - 1))));
            } else if (tokens.is(i, "USING") && computes(i, end)) {
                add(Effect.Type.CHANGE_ROWS, table);
            } else if (tokens.follow(i, "SET", "SCHEMA")) {
                effects.add(new Effect(
                        Effect.Type.RENAME_TABLE, table, new Name(Name.plain(tokens, i + 2), table.name(), i + 3)));
            }
        }
        return end;
    }

    /** Whether the USING of a change of type is more than a cast. */
    private boolean computes(int using, int end) {
        for (int i = using; i < end && !tokens.isAny(i, "ALTER", "ADD"); i++) {
            if (tokens.isAny(i, "*", "/", "+", "-", "|") && tokens.contains("TYPE")) {
                return true;
            }
        }
        return false;
    }

    private void rename(int kind) {
        Name from =
                tokens.isAny(kind, "TABLE", "TABLES") ? Name.at(tokens, tokens.skip(kind + 1, "IF", "EXISTS")) : null;
        while (from != null && tokens.is(from.end(), "TO")) {
            Name to = Name.at(tokens, from.end() + 1);
            effects.add(new Effect(Effect.Type.RENAME_TABLE, from, to));
            from = to != null && tokens.is(to.end(), ",") ? Name.at(tokens, to.end() + 1) : null;
        }
    }

    /** In {@code DELETE o FROM a JOIN orders o} the alias tells the table. */
    private void delete(int from) {
        if (tokens.is(from, "FROM")) {
            addAll(Effect.Type.REMOVE_ROWS, from + 1);
        } else if (!tokens.isAny(from - 2, "ON", "FOR", "OR", "BEFORE", "AFTER", "OF", "THEN")) {
            add(Effect.Type.REMOVE_ROWS, Name.at(tokens, from));
            Set<String> meant = new HashSet<>();
            int i = from;
            for (int end = endOf(from); i < end && !tokens.isAny(i, "FROM", "WHERE"); i++) {
                meant.add(Name.plain(tokens, i));
            }
            for (int end = endOf(from); i < end && !tokens.is(i, "WHERE"); i++) {
                Name table = tokens.isAny(i, "FROM", "JOIN", ",") ? Name.at(tokens, i + 1) : null;
                if (table != null
                        && (meant.contains(table.name())
                                || meant.contains(Name.plain(tokens, tokens.skip(table.end(), "AS"))))) {
                    add(Effect.Type.REMOVE_ROWS, table);
                }
            }
        }
    }

    private void insert(int verb) {
        int into = afterModifiers(tokens.is(verb + 1, "OR") ? verb + 3 : verb + 1);
        Name table = tokens.is(verb - 1, "OR") ? null : Name.at(tokens, tokens.skip(into, "INTO"));
        if (table == null) {
            return;
        }
        Effect.Type type = tokens.is(verb, "INSERT") && !tokens.is(verb + 2, "REPLACE")
                ? Effect.Type.ADD_ROWS
                : Effect.Type.CHANGE_ROWS;
        for (int i = table.end(), end = endOf(verb); i < end; i++) {
            if (tokens.follow(i, "THEN", "DELETE")) {
                add(Effect.Type.REMOVE_ROWS, table);
            }
            type = tokens.is(i, "UPDATE") && tokens.isAny(i - 1, "DO", "KEY") ? Effect.Type.CHANGE_ROWS : type;
        }
        add(type, table);
        copy(table);
    }

    /** Only a plain SELECT ... FROM table, with nothing after it, is sure to take every row. */
    private void copy(@Nullable Name into) {
        int end = into == null ? 0 : endOf(into.end());
        Set<String> columns = null;
        for (int i = into == null ? 0 : into.end(); i < end; i++) {
            Name source = tokens.is(i, "FROM") ? Name.at(tokens, i + 1) : null;
            if (into != null && columns != null && source != null && source.end() == end) {
                effects.add(new Effect(Effect.Type.COPY_ROWS, into, source, columns));
            } else if (columns != null && !(tokens.is(i, "*") && tokens.is(i - 1, "("))) {
                columns.add(Name.plain(tokens, i));
            } else if (tokens.is(i, "SELECT")) {
                columns = new HashSet<>();
            }
        }
    }

    private void set(int name) {
        if (tokens.isAny(name, "SEARCH_PATH", "SCHEMA")) {
            add(Effect.Type.ENTER_SCHEMA, Name.at(tokens, tokens.isAny(name + 1, "=", "TO") ? name + 2 : name + 1));
        }
    }

    private void addAll(Effect.Type type, int index) {
        Name.listAt(tokens, index).forEach(name -> add(type, name));
        // The start of a command that is put together as text.
        if (tokens.is(index, "%") || (index >= tokens.size() && index > 1)) {
            add(type, Name.COMPUTED);
        }
    }

    private void add(Effect.Type type, @Nullable Name name) {
        if (name != null) {
            effects.add(new Effect(type, name, null));
        }
    }

    private int afterModifiers(int from) {
        int index = from;
        while (tokens.isAny(index, MODIFIERS)) {
            index++;
        }
        return index;
    }

    private int endOf(int from) {
        int end = from;
        while (end < tokens.size() && !tokens.is(end, ";")) {
            end++;
        }
        return end;
    }
}
