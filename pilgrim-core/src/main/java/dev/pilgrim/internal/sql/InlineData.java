package dev.pilgrim.internal.sql;

import dev.pilgrim.internal.sql.text.BlockInput;
import dev.pilgrim.internal.sql.text.TextException;

/** The data lines after {@code COPY ... FROM stdin;} up to {@code \.}, streamed from the file. */
final class InlineData extends BlockInput {
    private final Cursor in;
    private final int statementLine;
    private final byte[] block = new byte[32 * 1024];
    private boolean atLineStart = true;
    private boolean ended;

    InlineData(Cursor in, int statementLine) {
        this.in = in;
        this.statementLine = statementLine;
        if (!in.endsLine(0) && !in.lookingAt(in.afterSpaces(0), "--")) {
            throw new TextException(
                    in.line(), "there is more SQL on the line that the COPY data follows.", "Move it below the data.");
        }
        in.skipLine();
        if (in.peek() != Cursor.END) {
            in.advance();
        }
    }

    @Override
    protected boolean produce() {
        int length = 0;
        in.forget();
        while (!ended && length < block.length) {
            int b = in.peek();
            if (b == Cursor.END) {
                throw new TextException(
                        statementLine, "the data of this COPY never ends.", "Put a line with only \\. after the data.");
            }
            if (atLineStart && b == '\\' && in.peek(1) == '.' && in.endsLine(2)) {
                in.skipLine();
                ended = true;
            } else {
                block[length++] = (byte) b;
                atLineStart = b == '\n';
                in.advance();
            }
        }
        offer(block, length);
        return length > 0;
    }

    void skipRest() {
        while (produce()) {
            offer(block, 0);
        }
    }
}
