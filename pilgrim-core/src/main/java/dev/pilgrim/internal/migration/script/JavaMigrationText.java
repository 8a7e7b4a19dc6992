package dev.pilgrim.internal.migration.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.BatchMigration;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.schema.SchemaMigration;
import dev.pilgrim.internal.migration.builder.SchemaChanges;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.migration.source.WrappedMigration;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Presents a Java migration as the text of a script. For a schema migration the text holds the generated SQL. For any
 * other migration it holds only the two markers with their options.
 */
public final class JavaMigrationText implements Resource {
    private static final List<String> ONLY_ON_UP = List.of("env", "requires", "replaces", "batch", "background");

    private final JavaMigration migration;
    private final SchemaChanges up = new SchemaChanges();
    private final SchemaChanges down = new SchemaChanges();
    private volatile @Nullable SchemaSyntax syntax;

    public JavaMigrationText(JavaMigration migration) {
        this.migration = migration;
        if (migration instanceof SchemaMigration described) {
            try {
                if (declares("up") || declares("down")) {
                    throw new IllegalArgumentException("its up and down methods would never be called");
                }
                described.change(up);
                described.revert(down);
            } catch (RuntimeException e) {
                throw refusal(e);
            }
        }
    }

    private PilgrimException refusal(RuntimeException cause) {
        return new PilgrimException(
                migration.id() + " cannot run: "
                        + Excerpt.line(
                                cause instanceof IllegalArgumentException
                                        ? String.valueOf(cause.getMessage())
                                        : cause.toString(),
                                600)
                        + ".",
                "Fix " + origin() + ", or write the change as a SQL script.",
                cause);
    }

    /**
     * Whether the migration overrides the method. For a proxy subclass the superclass decides, since a proxy declares
     * every method. If reflection cannot tell, any migration except a schema migration is assumed to have the method.
     */
    private boolean declares(String method) {
        Class<?> type = migration.getClass();
        try {
            Class<?> owner = (type.getName().contains("$$") ? type.getSuperclass() : type)
                    .getMethod(method, MigrationContext.class)
                    .getDeclaringClass();
            return Proxy.isProxyClass(owner)
                    ? isCode()
                    : owner != JavaMigration.class && owner != SchemaMigration.class;
        } catch (NoSuchMethodException hidden) {
            return isCode();
        }
    }

    /** Whether the migration runs as Java code, and so has no SQL to show. */
    public boolean isCode() {
        return !(migration instanceof SchemaMigration);
    }

    public void run(Direction direction, MigrationContext context) throws Exception {
        if (direction == Direction.UP) {
            migration.up(context);
        } else {
            migration.down(context);
        }
    }

    public void writeIn(@Nullable SchemaSyntax databaseSyntax) {
        syntax = databaseSyntax;
    }

    String checksum() {
        String given = migration.checksum();
        return Checksum.of((given != null ? "given\n" + given : up.calls() + "\n" + down.calls()).getBytes(UTF_8));
    }

    /** Returns the UP marker line, which can be built without knowing the database. */
    String upMarker() {
        return marker(Direction.UP, false);
    }

    private String marker(Direction direction, boolean irreversible) {
        Set<String> options = new LinkedHashSet<>();
        for (String option : migration.options().strip().split("\\s+", -1)) {
            String name = option.split(":", 2)[0].toLowerCase(Locale.ROOT);
            if (direction == Direction.UP ? !name.equals("irreversible") : !ONLY_ON_UP.contains(name)) {
                options.add(option);
            }
        }
        if (direction == Direction.UP && migration instanceof BatchMigration batches) {
            options.add("batch:" + Placement.encode(batches.table()));
        }
        // Turn placeholders off for builder SQL, since a value is literal text even if it looks like a placeholder.
        options.add(isCode() ? "" : "placeholders:false");
        options.add(irreversible ? "irreversible" : "");
        options.remove("");
        return ("-- PILGRIM::" + direction + " " + String.join(" ", options)).strip() + "\n";
    }

    private byte[] text() {
        if (isCode()) {
            return (upMarker() + marker(Direction.DOWN, !declares("down"))).getBytes(UTF_8);
        }
        try {
            SchemaSyntax known = syntax;
            if (known == null) {
                throw new IllegalArgumentException("the schema builder does not know this database");
            }
            String sql = up.sql(known);
            String back = down.calls().isEmpty() ? up.inverseSql(known) : down.sql(known);
            return (upMarker() + sql + marker(Direction.DOWN, back == null) + Objects.requireNonNullElse(back, ""))
                    .getBytes(UTF_8);
        } catch (IllegalArgumentException e) {
            throw refusal(e);
        }
    }

    @Override
    public InputStream open() {
        return new ByteArrayInputStream(text());
    }

    @Override
    public long size() {
        return text().length;
    }

    @Override
    public String origin() {
        return (migration instanceof WrappedMigration wrapped ? wrapped.type() : migration.getClass()).getName();
    }

    public JavaMigration migration() {
        return migration;
    }
}
