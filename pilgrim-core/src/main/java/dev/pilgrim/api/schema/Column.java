package dev.pilgrim.api.schema;

/** The traits of a column. Not meant to be implemented by users: methods may be added. */
public interface Column {
    /** Forbids NULL. */
    Column notNull();

    /** Sets the default: a String, Integer, Long, BigDecimal, Boolean, LocalDate or UUID. It is a value, never SQL. */
    Column defaultValue(Object value);

    /** Sets the default to the time of the insert. */
    Column defaultNow();

    /** Gives the existing column of this name exactly this type and these traits. This has no inverse. */
    Column alter();
}
