package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ConstraintText;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Parses the output of SHOW CREATE TABLE, which is also the text in a dump. */
final class TableText {
    private static final String[] AFTER_DEFAULT = {
        "ON",
        "AUTO_INCREMENT",
        "COMMENT",
        "CHECK",
        "INVISIBLE",
        "WITH",
        "WITHOUT",
        "COLUMN_FORMAT",
        "STORAGE",
        "SRID",
        "REF_SYSTEM_ID",
        "ENGINE_ATTRIBUTE",
        "SECONDARY_ENGINE_ATTRIBUTE",
        "NOT"
    };

    private final Tokens tokens;
    private final TableModel table;
    private final Map<String, String> collations;
    private final List<SchemaObject> others;

    /**
     * Creates the parser for one table.
     *
     * @param collations the collation of each column; the text shows only those that differ from the table's
     * @param others receives the table's partitions and periods
     */
    TableText(String name, Tokens tokens, Map<String, String> collations, List<SchemaObject> others) {
        this.tokens = tokens;
        this.table = new TableModel(ObjectName.of(name), "");
        this.collations = collations;
        this.others = others;
    }

    TableModel read() {
        int list = tokens.nextOf(0, tokens.size(), "(");
        tokens.itemsOf(list).forEach(item -> add(item.from(), item.to()));
        int partitions = tokens.indexOf("(", "PARTITION");
        boolean hasPartitions = partitions >= tokens.after(list);
        for (Tokens.Range item : hasPartitions ? tokens.itemsOf(partitions) : List.<Tokens.Range>of()) {
            others.add(new SchemaObject(
                    "partition",
                    table.name() + "." + tokens.name(item.from() + 1),
                    table.name(),
                    plain(item.from() + 2, item.to())));
        }
        return table.withOptions(plain(tokens.after(list), hasPartitions ? partitions : tokens.size()));
    }

    /** Returns the text of these tokens, without COMMENT clauses and AUTO_INCREMENT counters. */
    private String plain(int from, int to) {
        List<String> kept = new ArrayList<>();
        int start = from;
        for (int at = from; at < to; at++) {
            int value = tokens.is(at + 1, "=") ? at + 2 : at + 1;
            if ((tokens.is(at, "COMMENT") && tokens.is(value, Token.STRING))
                    || tokens.follow(at, "AUTO_INCREMENT", "=")) {
                kept.add(tokens.joined(start, at));
                start = value + 1;
            }
        }
        kept.add(tokens.joined(start, to));
        return SqlText.of(kept.toArray(String[]::new));
    }

    private void add(int from, int to) {
        boolean isNamed = tokens.is(from, "CONSTRAINT");
        String name = isNamed ? tokens.name(from + 1) : "";
        int first = isNamed ? from + 2 : from;
        ConstraintText text = new ConstraintText(tokens, first, to);
        if (tokens.is(from, Token.QUOTED_NAME)) {
            addColumn(from, to);
        } else if (tokens.is(first, "PRIMARY")) {
            int options = tokens.after(tokens.nextOf(first, to, "("));
            table.keys()
                    .add(new ConstraintText(tokens, first, options)
                            .key("PRIMARY")
                            .withOptions(plain(options, to)));
        } else if (tokens.is(first, "FOREIGN")) {
            table.foreignKeys().add(text.foreignKey(name, "", ""));
        } else if (tokens.is(first, "CHECK")) {
            table.checks().add(text.check(name));
        } else if (tokens.is(first, "PERIOD")) {
            others.add(new SchemaObject(
                    "period", table.name() + "." + tokens.name(first + 2), table.name(), tokens.joined(first + 3, to)));
        } else {
            int list = tokens.nextOf(first, to, "(");
            table.indexes()
                    .add(new IndexModel(
                            tokens.name(list - 1),
                            tokens.is(first, "UNIQUE"),
                            tokens.isAny(first, "UNIQUE", "KEY") ? "" : tokens.keyword(first),
                            tokens.itemsOf(list).stream()
                                    .map(part -> tokens.joined(part.from(), part.to()))
                                    .toList(),
                            "",
                            plain(tokens.after(list), to)));
        }
    }

    private void addColumn(int from, int to) {
        String name = tokens.name(from);
        int at = tokens.skip(
                tokens.skip(tokens.is(from + 2, "(") ? tokens.after(from + 2) : from + 2, "UNSIGNED"), "ZEROFILL");
        String type = tokens.joined(from + 1, at);
        Map<String, String> found = new HashMap<>();
        List<String> options = new ArrayList<>();
        while (at < to) {
            int end = tokens.after(at);
            if (tokens.follow(at, "CHARACTER", "SET")) {
                end = at + 3;
            } else if (tokens.isAny(at, "COLLATE", "COMMENT") || tokens.follow(at, "NOT", "NULL")) {
                end = at + 2;
                found.put(tokens.keyword(at), "");
            } else if (tokens.is(at, "DEFAULT")) {
                end = tokens.nextOf(tokens.after(at + 1), to, AFTER_DEFAULT);
                found.put("DEFAULT", tokens.is(at + 1, "NULL") ? "" : tokens.joined(at + 1, end));
            } else if (tokens.follow(at, "GENERATED", "ALWAYS", "AS", "(")) {
                end = tokens.after(at + 3);
                found.put("GENERATED", tokens.joined(at + 4, end - 1));
            } else if (tokens.is(at, "CHECK")) {
                end = tokens.after(at + 1);
                table.checks().add(new ConstraintText(tokens, at, end).check(name));
            } else if (tokens.is(at, "AUTO_INCREMENT")) {
                found.put("IDENTITY", "auto_increment");
            } else if (!tokens.is(at, "NULL")) {
                options.add(tokens.joined(at, end));
            }
            at = end;
        }
        table.columns()
                .add(new ColumnModel(
                        name,
                        type,
                        found.containsKey("NOT"),
                        found.getOrDefault("DEFAULT", ""),
                        found.getOrDefault("GENERATED", ""),
                        found.getOrDefault("IDENTITY", ""),
                        collations.getOrDefault(name, ""),
                        String.join(" ", options).replace(" (", "(")));
    }
}
