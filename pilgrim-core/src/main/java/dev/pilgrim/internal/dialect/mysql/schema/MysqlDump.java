package dev.pilgrim.internal.dialect.mysql.schema;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.sql.Lexer;
import java.sql.SQLException;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Writes a database's objects as a script. Leaves out all that can differ between two databases with the same schema.
 */
public record MysqlDump(Session session, Function<String, Lexer> lexerOfMode, boolean withGrants) {

    public String write() throws SQLException {
        SchemaLocation location = session.location();
        for (String right : new MysqlRights(session).missingToSeeAll()) {
            LoggerFactory.getLogger(MysqlDump.class)
                    .warn(
                            "This user lacks the right {} on the database, so the schema file lacks any object that takes that right to see.",
                            right);
        }
        session.connectionState().prepare();
        try {
            MysqlDefinitions definitions = new MysqlDefinitions(
                    session.sql(),
                    lexerOfMode,
                    location.keepsHistoryApart()
                            ? Set.of()
                            : Stream.concat(
                                            Stream.of(location.table(), location.lockTable()),
                                            location.sideTables().stream())
                                    .collect(Collectors.toSet()),
                    null);
            ClientScriptSyntax client = session.client();
            return Stream.concat(definitions.tables().stream(), definitions.code().stream())
                            .map(command -> client.command(command) + (command.startsWith("CREATE") ? "\n" : ""))
                            .collect(Collectors.joining())
                    + (withGrants ? grants() : "");
        } finally {
            session.connectionState().restore();
        }
    }

    private String grants() throws SQLException {
        MysqlRights rights = new MysqlRights(session);
        if (!rights.seesGrants()) {
            throw NOTHING_WRITTEN.failure(
                    "This user may not see the grants of other users.",
                    "Grant it SELECT on the database mysql, or leave out `grants`.");
        }
        return rights.grants().stream()
                .filter(grant -> grant.table() == null
                        || !session.location().isOwn(grant.table().name()))
                .map(grant -> grant.definition() + ";\n")
                .sorted()
                .collect(Collectors.joining());
    }
}
