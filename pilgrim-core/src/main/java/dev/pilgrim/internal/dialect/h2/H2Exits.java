package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.fence.Exits;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.sql.Tokens;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What reaches beyond a database on H2: linked tables, and files. */
final class H2Exits extends Exits {
    H2Exits() {
        super(new Neighbours("", "", Set.of(), false), true);
    }

    @Override
    protected @Nullable String reachAt(Tokens tokens, int at) {
        if (tokens.is(at, "LINK_SCHEMA") && tokens.is(at + 1, "(")) {
            return "links the tables of another database";
        }
        boolean writes = (tokens.isAny(at, "CSVWRITE", "FILE_WRITE") && tokens.is(at + 1, "("))
                || (at == 0 && tokens.isAny(0, "SCRIPT", "BACKUP") && tokens.contains("TO"));
        return writes ? "writes a file" : null;
    }

    @Override
    public boolean linksTable(Tokens tokens) {
        return tokens.is(0, "CREATE") && tokens.contains("LINKED", "TABLE") && !tokens.contains("READONLY");
    }
}
