package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The kind of object in a CREATE, an ALTER or a DROP. */
public enum ObjectKind {
    // The first match wins, so a longer kind (USER_MAPPING) must come before its prefix (USER).
    MATERIALIZED_VIEW,
    FOREIGN_DATA_WRAPPER,
    FOREIGN_TABLE,
    EVENT_TRIGGER,
    USER_MAPPING,
    ACCESS_METHOD,
    TEXT_SEARCH,
    LARGE_OBJECT,
    /** All objects that a role owns. */
    OWNED_BY,
    /** The whole database, as in H2's DROP ALL OBJECTS. */
    ALL_OBJECTS,
    TABLE("TABLES"),
    VIEW,
    SYNONYM,
    INDEX,
    SEQUENCE,
    FUNCTION("ROUTINE", "AGGREGATE", "ALIAS"),
    PROCEDURE("PROC"),
    PACKAGE,
    TRIGGER,
    RULE,
    EVENT,
    POLICY,
    TYPE,
    DOMAIN,
    COLLATION,
    CAST,
    OPERATOR,
    CONVERSION,
    TRANSFORM,
    STATISTICS,
    LANGUAGE,
    EXTENSION,
    SCHEMA,
    DATABASE,
    PUBLICATION,
    SUBSCRIPTION,
    SERVER,
    TABLESPACE,
    ROLE("GROUP"),
    USER("LOGIN");

    private static final ObjectKind[] ALL = values();

    @SuppressWarnings("ImmutableEnumChecker") // never changed
    private final String[] words = name().split("_", -1);

    @SuppressWarnings("ImmutableEnumChecker") // never changed
    private final String[] synonyms;

    ObjectKind(String... synonyms) {
        this.synonyms = synonyms;
    }

    /** The kind that the tokens start with, or null. */
    static @Nullable ObjectKind at(TokenRange range) {
        for (ObjectKind kind : ALL) {
            if (range.starts(kind.words) || range.startsWithAny(kind.synonyms)) {
                return kind;
            }
        }
        return null;
    }

    int wordCount() {
        // TEXT SEARCH is followed by CONFIGURATION, DICTIONARY, PARSER or TEMPLATE.
        return this == TEXT_SEARCH ? words.length + 1 : words.length;
    }

    /** Whether a query can select from an object of this kind. */
    public boolean isRelation() {
        return isAny(TABLE, FOREIGN_TABLE, MATERIALIZED_VIEW, VIEW, SYNONYM);
    }

    public boolean isRoutine() {
        return isAny(FUNCTION, PROCEDURE, PACKAGE);
    }

    public boolean isInSchema() {
        return !isOfServer()
                && !isAny(
                        SCHEMA,
                        EXTENSION,
                        PUBLICATION,
                        SUBSCRIPTION,
                        SERVER,
                        EVENT_TRIGGER,
                        FOREIGN_DATA_WRAPPER,
                        LANGUAGE,
                        ACCESS_METHOD,
                        CAST,
                        USER_MAPPING,
                        OWNED_BY);
    }

    /** Whether an object of this kind belongs to the server, and not to one database. */
    public boolean isOfServer() {
        return isAny(DATABASE, TABLESPACE, ROLE, USER);
    }

    public boolean isAny(ObjectKind... kinds) {
        return Arrays.asList(kinds).contains(this);
    }

    @Override
    public String toString() {
        return String.join(" ", words).toLowerCase(Locale.ROOT);
    }
}
