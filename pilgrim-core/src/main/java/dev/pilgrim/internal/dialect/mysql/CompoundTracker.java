package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Cursor;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;

/**
 * Finds the end of a routine, trigger, event or compound statement without DELIMITER. Most block keywords can also be
 * names or functions, so a keyword counts only at the start of a statement.
 */
final class CompoundTracker {
    private static final String[] ROUTINES = {"PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "PACKAGE"};
    private static final String[] OTHER_OBJECTS = {
        "TABLE", "VIEW", "INDEX", "DATABASE", "SCHEMA", "USER", "ROLE", "SEQUENCE"
    };
    private static final String[] SIMPLE_STATEMENTS = {
        "SELECT",
        "INSERT",
        "UPDATE",
        "DELETE",
        "REPLACE",
        "SET",
        "RETURN",
        "CALL",
        "WITH",
        "DROP",
        "CREATE",
        "ALTER",
        "TRUNCATE",
        "SIGNAL",
        "RESIGNAL"
    };

    private final Deque<Block> open = new ArrayDeque<>();
    private Position position = Position.OUTSIDE;
    private String previous = "";
    private int parentheses;

    private enum Block {
        BODY,
        BRANCHES,
        CONDITIONAL_LOOP,
        REPEAT,
        CASE_EXPRESSION
    }

    private enum Position {
        /** In a statement that has no body. */
        OUTSIDE,
        /** After CREATE or ALTER, before the kind of object. */
        OBJECT,
        /** After a leading BEGIN, which may start a transaction. */
        BEGIN,
        /** Before a trigger's FOR EACH ROW. */
        TRIGGER,
        /** Between the name of a routine or a handler's conditions, and the body. */
        HEADER,
        STATEMENT_START,
        INSIDE
    }

    void reset() {
        open.clear();
        position = Position.OUTSIDE;
        previous = "";
        parentheses = 0;
    }

    /** Starts an anonymous block in Oracle's syntax. Only a custom delimiter ends such a block. */
    void startAnonymousBlock() {
        position = Position.INSIDE;
    }

    boolean isCompound() {
        return position != Position.OUTSIDE && position != Position.OBJECT && position != Position.BEGIN;
    }

    boolean isClosed() {
        while (open.peek() == Block.CASE_EXPRESSION) {
            open.pop();
        }
        return open.isEmpty();
    }

    void symbol(int b) {
        if (position == Position.OUTSIDE) {
            return;
        }
        previous = b == '.' || b == '@' ? "." : "";
        parentheses += b == '(' ? 1 : b == ')' ? -1 : 0;
        if (position == Position.INSIDE || position == Position.STATEMENT_START) {
            position = b == ';' ? Position.STATEMENT_START : b == ':' ? position : Position.INSIDE;
        }
    }

    void word(Cursor in, int count) {
        if (count == 0) {
            position = in.tokenIs("CREATE") || in.tokenIs("ALTER")
                    ? Position.OBJECT
                    : in.tokenIs("BEGIN") ? Position.BEGIN : Position.OUTSIDE;
            if (position == Position.OUTSIDE && !isAny(in, SIMPLE_STATEMENTS) && !opens(upper(in), true)) {
                position = Position.OUTSIDE;
            }
            return;
        }
        if (position == Position.OUTSIDE) {
            return;
        }
        String word = previous.equals(".") ? "" : upper(in);
        switch (position) {
            case OBJECT -> object(in, word, count);
            case BEGIN -> {
                position = Position.OUTSIDE;
                if (word.equals("NOT")) {
                    opens("BEGIN", true);
                }
            }
            case TRIGGER -> position = word.equals("ROW") && previous.equals("EACH") ? Position.HEADER : position;
            case HEADER -> header(in, word);
            default -> body(in, word);
        }
        previous = word;
    }

    private void object(Cursor in, String word, int count) {
        if (!word.isEmpty() && isAny(in, ROUTINES)) {
            position = word.equals("TRIGGER") ? Position.TRIGGER : Position.HEADER;
        } else if (count > 16 || (!word.isEmpty() && isAny(in, OTHER_OBJECTS) && in.peek() != '@')) {
            position = Position.OUTSIDE;
        }
    }

    private void header(Cursor in, String word) {
        if (parentheses > 0 || word.isEmpty() || Arrays.asList(ROUTINES).contains(previous) || opens(word, false)) {
            return;
        }
        if (isAny(in, SIMPLE_STATEMENTS) && !previous.equals("CHARACTER") && !previous.equals("RETURNS")) {
            position = Position.INSIDE;
        }
    }

    private void body(Cursor in, String word) {
        boolean start = position == Position.STATEMENT_START;
        Block inner = open.peek();
        position = Position.INSIDE;
        if (previous.equals("END") && (start || !word.equals("THEN")) && !word.equals("END") && !word.equals("DO")) {
            if (word.equals("REPEAT") && inner == Block.REPEAT && !start) {
                open.pop();
            }
        } else if (word.equals("END")) {
            if (inner == Block.CASE_EXPRESSION || (start && inner != null)) {
                open.pop();
            }
        } else if (start) {
            boolean label = in.peek(in.afterSpaces(0)) == ':';
            if (label || word.equals("NOT") || word.equals("ATOMIC") || word.equals("ELSE")) {
                position = Position.STATEMENT_START;
            } else {
                opens(word, true);
            }
        } else if (word.equals("CASE")) {
            open.push(Block.CASE_EXPRESSION);
        } else if ((word.equals("THEN") && inner == Block.BRANCHES)
                || (word.equals("DO") && inner == Block.CONDITIONAL_LOOP)) {
            position = Position.STATEMENT_START;
        } else if (word.equals("HANDLER") && List.of("CONTINUE", "EXIT", "UNDO").contains(previous)) {
            position = Position.HEADER;
        }
    }

    private boolean opens(String word, boolean mayBeFor) {
        Block block = switch (word) {
            case "BEGIN", "LOOP" -> Block.BODY;
            case "IF", "CASE" -> Block.BRANCHES;
            case "WHILE" -> Block.CONDITIONAL_LOOP;
            case "FOR" -> mayBeFor ? Block.CONDITIONAL_LOOP : null;
            case "REPEAT" -> Block.REPEAT;
            default -> null;
        };
        if (block != null) {
            open.push(block);
            position = block == Block.BODY || block == Block.REPEAT ? Position.STATEMENT_START : Position.INSIDE;
        }
        return block != null;
    }

    private static String upper(Cursor in) {
        return in.tokenText().toUpperCase(Locale.ROOT);
    }

    private static boolean isAny(Cursor in, String[] words) {
        for (String word : words) {
            if (in.tokenIs(word)) {
                return true;
            }
        }
        return false;
    }
}
