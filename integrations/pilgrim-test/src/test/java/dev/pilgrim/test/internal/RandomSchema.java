package dev.pilgrim.test.internal;

import dev.pilgrim.testing.Server;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/** Scripts for a seeded schema with awkward names and literals, and the statements that show how it behaves. */
final class RandomSchema {
    private static final List<String> PIECES = List.of(
            "a",
            "'",
            "''",
            "\"",
            "`",
            "\\",
            "\r",
            "\r\n",
            "\n",
            "\t",
            "😀",
            "é",
            "?",
            "%_",
            ";",
            "$$",
            "${x}",
            "-- ",
            "/*",
            " ",
            "\u001a",
            "\nCOMMIT;\n",
            "\n-- PILGRIM::DOWN\n",
            " AUTO_INCREMENT=7",
            " DEFINER=`a`@`b`",
            " SELECTIVITY 5",
            " RESTART WITH 1",
            "\nCOMMENT ON EXTENSION x IS 'y';\n",
            "\nALTER DATABASE x\n",
            "CREATE SCHEMA ");
    private static final List<String> NAME_PIECES =
            List.of("a", "B", "é", "'", "`", "\"", " x", ".", "$", "?", ";", "select");
    private static final List<String> FLOATS =
            List.of("1.2345678", "-0.000012345678", "1.0000001", "16777215", "3.1234567e20", "0.5");

    final List<String> scripts = new ArrayList<>();
    final List<String> probes = new ArrayList<>();
    private final Server server;
    private final Random random;
    private final String database;
    private final boolean isMysql;
    private int count;

    RandomSchema(Server server, long seed, String database) {
        this.server = server;
        this.random = new Random(new Random(seed).nextLong());
        this.database = database;
        this.isMysql = server == Server.MYSQL || server == Server.MARIADB;
        if (isMysql) {
            scripts.add("ALTER DATABASE COLLATE utf8mb4_bin;");
        }
        String first = quoted(database);
        addTable(first);
        for (int i = 0; i < 3; i++) {
            String table = name();
            addTable(table);
            addViews(first, table);
            addCode(first, table);
        }
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String quoted(String name) {
        String quote = isMysql ? "`" : "\"";
        return quote + name.replace(quote, quote + quote) + quote;
    }

    private String name() {
        return quoted(any(NAME_PIECES).strip() + any(NAME_PIECES) + ++count);
    }

    /** A script's own line ends are all LF, so a CR is an escape, where the database has one. */
    private String literal() {
        String start = any(PIECES) + any(PIECES);
        // A replay takes a string with commands that name another database for SQL that may run.
        boolean namesDatabase = random.nextBoolean() && !start.matches("(?s).*(;|ALTER|CREATE).*");
        String text = start + (namesDatabase ? quoted(database) + "." : "é") + ++count;
        String doubled = text.replace("'", "''");
        return switch (server) {
            case SQLITE -> "'" + doubled.replace("\r", "") + "'";
            case H2 -> "U&'" + doubled.replace("\\", "\\\\").replace("\r", "\\000d") + "'";
            default -> (isMysql ? "'" : "E'") + doubled.replace("\\", "\\\\").replace("\r", "\\r") + "'";
        };
    }

    /** PostgreSQL takes at most 63 bytes. */
    private String enumMember() {
        String literal = literal();
        return literal.length() < 50 ? literal : enumMember();
    }

    private String bytes() {
        byte[] bytes = new byte[3];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = any(List.of(0, 13, 10, 26, 39, 63, 92, 65, 0xc3, 0xa9, 0xff))
                    .byteValue();
        }
        String hex = HexFormat.of().formatHex(bytes);
        return server == Server.POSTGRES ? "'\\x" + hex + "'" : "X'" + hex + "'";
    }

    private void addTable(String table) {
        List<String> members = List.of(enumMember(), enumMember(), enumMember());
        String list = String.join(", ", members);
        String type = name();
        String required = random.nextBoolean() ? " NOT NULL" : "";
        String kind = switch (server) {
            case POSTGRES -> type;
            case SQLITE -> "TEXT";
            default -> "ENUM(" + list + ")";
        };
        scripts.add((server == Server.POSTGRES ? "CREATE TYPE " + type + " AS ENUM (" + list + ");\n" : "")
                + "CREATE TABLE " + table + " (id INT PRIMARY KEY, parent INT,"
                + " s VARCHAR(400) DEFAULT " + literal() + required + ","
                + " e " + kind + " DEFAULT " + any(members) + required + ","
                + " f " + (isMysql ? "FLOAT" : "REAL") + " DEFAULT " + any(FLOATS) + required + ","
                + " b " + (server == Server.POSTGRES ? "BYTEA" : "VARBINARY(3)") + " DEFAULT " + bytes() + ","
                + " " + name() + " VARCHAR(600) GENERATED ALWAYS AS (" + joined("s", literal()) + ")"
                + (server == Server.H2 ? "" : " STORED") + ","
                + " CONSTRAINT " + name() + " CHECK (s <> " + literal() + "));\n"
                + (server == Server.POSTGRES ? "COMMENT ON TABLE " + table + " IS " + literal() + ";\n" : ""));
        probes.add("INSERT INTO " + table + " (id, parent) VALUES (1, 1)");
        for (int i = 0; i < members.size(); i++) {
            probes.add("INSERT INTO " + table + " (id, parent, e) VALUES (" + (i + 2) + ", 2, " + members.get(i) + ")");
        }
        probes.add("SELECT t.*, CAST(f AS " + (isMysql ? "DECIMAL(60, 20)" : "DOUBLE PRECISION") + ") FROM " + table
                + " t ORDER BY id");
    }

    private String joined(String first, String second) {
        return isMysql ? "CONCAT(" + first + ", " + second + ")" : first + " || " + second;
    }

    /** The second view may sort before the one that it reads. */
    private void addViews(String first, String table) {
        String inner = name();
        String outer = name();
        scripts.add("CREATE VIEW " + inner + " AS SELECT " + table + ".id, REPLACE(" + first + ".s, " + literal()
                + ", '') AS s, "
                + literal() + " AS t FROM " + first + " JOIN " + table + " ON " + table + ".parent = " + first + ".id"
                + " WHERE " + table + ".id BETWEEN 1 AND 3 AND " + table + ".s NOT IN (" + literal() + ", " + literal()
                + ");\n"
                + "CREATE VIEW " + outer + " AS SELECT id, " + joined("s", "t") + " AS st FROM " + inner + ";");
        probes.add("SELECT * FROM " + outer + " ORDER BY id");
    }

    private void addCode(String first, String table) {
        String routine = name();
        String trigger = "CREATE TRIGGER " + name() + " ";
        String delete = "DELETE FROM " + table + " WHERE id > 1 AND EXISTS (SELECT 1 FROM " + first + " WHERE " + table
                + ".id = " + first + ".id + 3 AND " + first + ".s <> " + literal() + ")";
        if (isMysql) {
            scripts.add("SET sql_mode = '" + any(List.of("", "PIPES_AS_CONCAT", "TRADITIONAL")) + "';\n"
                    + "CREATE PROCEDURE " + routine + "(p VARCHAR(99)) BEGIN " + delete + "; SELECT p, '1' || '2', "
                    + literal() + "; END;\n"
                    + trigger + "BEFORE UPDATE ON " + table + " FOR EACH ROW SET NEW.s = " + literal() + ";\n"
                    + "CREATE TRIGGER " + name() + " BEFORE UPDATE ON " + table
                    + " FOR EACH ROW SET NEW.s = CONCAT(NEW.s, '😀');");
            probes.add("CALL " + routine + "('😀')");
        } else if (server == Server.POSTGRES) {
            scripts.add("CREATE FUNCTION " + routine + "() RETURNS trigger LANGUAGE plpgsql AS $body$ BEGIN " + delete
                    + "; NEW.s := " + literal() + "; RETURN NEW; END $body$;\n"
                    + trigger + "BEFORE UPDATE ON " + table + " FOR EACH ROW EXECUTE FUNCTION " + routine + "();\n"
                    + "CREATE FUNCTION " + routine + "(int) RETURNS text LANGUAGE sql AS E'SELECT ''a\\r\\nb\\rc''';");
            probes.add("SELECT " + routine + "(1)");
        } else if (server == Server.SQLITE) {
            scripts.add(trigger + "AFTER UPDATE ON " + table + " BEGIN " + delete + "; END;");
        }
        probes.add("UPDATE " + table + " SET parent = 3 WHERE id = 1");
        probes.add("SELECT id, s FROM " + table + " ORDER BY id");
    }
}
