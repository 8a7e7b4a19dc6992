package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives each object one name, however a section spells it: with its schema, unless that is the one where scripts start. */
public final class ObjectNames {
    private static final Set<String> USUAL_HOMES = Set.of("public", "main", "dbo");

    private final @Nullable String home;
    private final Rules dialect;
    private final KnownSchema known;
    private final Set<String> temporary = new HashSet<>();
    private List<String> path = List.of("");

    /** The home is null if neither the settings nor a database tell it */
    public ObjectNames(@Nullable String home, Rules dialect, KnownSchema known) {
        this.home = home;
        this.dialect = dialect;
        this.known = known;
    }

    /** The object whose name the span starts with. */
    public String of(TokenRange span) {
        if (isQualified(span)) {
            return ofNew(span);
        }
        String name = last(span);
        return temporary.contains(name)
                ? in("temp", name)
                : path.stream()
                        .map(schema -> in(schema, name))
                        .filter(known::isMade)
                        .findFirst()
                        .orElseGet(() -> ofNew(span));
    }

    /** For one that is being created. */
    String ofNew(TokenRange span) {
        return in(isQualified(span) ? part(span, span.afterName().from() - 3) : path.get(0), last(span));
    }

    String ofNewTemporary(TokenRange span) {
        temporary.add(last(span));
        return in("temp", last(span));
    }

    void forgetTemporary(TokenRange span) {
        temporary.remove(isQualified(span) ? "" : last(span));
    }

    /** An index, or a table after its rename, is in the schema of another object unless it names its own. */
    public String beside(String other, TokenRange span) {
        return isQualified(span) ? ofNew(span) : other.substring(0, other.lastIndexOf('.') + 1) + last(span);
    }

    String movedTo(TokenRange schema, String object) {
        return in(last(schema), object.substring(object.lastIndexOf('.') + 1));
    }

    /** Takes note of a statement that changes where names are looked up. */
    void follow(TokenRange all) {
        TokenRange setting = all.drop(1).skip("SESSION").skip("LOCAL");
        List<String> schemas;
        if (all.starts("USE") || all.starts("SET", "SCHEMA")) {
            schemas = List.of(last(all.drop(1).skip("SCHEMA")));
        } else if (all.starts("SET") && setting.starts("SEARCH_PATH")) {
            schemas = setting.drop(2).items().stream().map(this::last).toList();
        } else if (all.startsWithAny("SELECT", "PERFORM")
                && all.drop(1).name().equals("set_config")
                && all.inParentheses().name().equals("search_path")) {
            schemas = Stream.of(all.tokens()
                            .unquoted(all.inParentheses().from() + 2)
                            .split(",", -1))
                    .map(schema -> schema.strip().replace("\"", ""))
                    .toList();
        } else if (all.starts("RESET") && setting.startsWithAny("ALL", "SEARCH_PATH")) {
            schemas = List.of();
        } else {
            return;
        }
        List<String> named = schemas.stream()
                .filter(schema -> !List.of("$user", "default", "pg_catalog").contains(schema))
                .toList();
        path = named.isEmpty() ? List.of("") : named;
    }

    private String in(String schema, String name) {
        return schema.isEmpty() || (home == null ? USUAL_HOMES.contains(schema) : schema.equalsIgnoreCase(home))
                ? name
                : schema + "." + name;
    }

    private static boolean isQualified(TokenRange span) {
        return span.afterName().from() - span.from() > 2;
    }

    private String last(TokenRange span) {
        return span.isEmpty() ? "" : part(span, span.afterName().from() - 1);
    }

    private String part(TokenRange span, int index) {
        String name = span.tokens().unquoted(index);
        return dialect.keepsCaseOfName(!span.tokens().is(index, Token.WORD)) ? name : name.toLowerCase(Locale.ROOT);
    }
}
