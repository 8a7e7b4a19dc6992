package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.layout.Layouts;
import dev.pilgrim.internal.model.SchemaModel;
import dev.pilgrim.internal.model.SchemaObject;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A schema without the tables of migration tools. */
public final class UsersSchema {
    private static final Set<String> OTHER_HISTORIES = Layouts.names().stream()
            .flatMap(name -> Layouts.named(name).tables().stream())
            .map(table -> table.toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());

    private UsersSchema() {}

    public static SchemaModel of(Session session, @Nullable String adoptTable, boolean withGrants) throws SQLException {
        return session.schemas()
                .read(withGrants)
                .without(table -> OTHER_HISTORIES.contains(table.toLowerCase(Locale.ROOT))
                        || session.place().isOwn(table)
                        || table.equalsIgnoreCase(adoptTable));
    }

    /** The label of an object that keeps the database from counting as empty, or null. */
    public static @Nullable String anyObjectBut(Set<String> fixtures, Session session) throws SQLException {
        Set<String> spared = session.schemas().kindsOutsideSchemas();
        return of(session, null, false).objects().values().stream()
                .filter(object -> !spared.contains(object.kind()))
                .map(SchemaObject::label)
                .filter(object -> fixtures.stream().noneMatch(object::equalsIgnoreCase))
                .findFirst()
                .orElse(null);
    }
}
