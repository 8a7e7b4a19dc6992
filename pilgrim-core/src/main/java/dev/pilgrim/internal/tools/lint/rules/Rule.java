package dev.pilgrim.internal.tools.lint.rules;

/** A lint rule: its name, its kind of harm, the reason for it, and advice on the safe alternative. */
public record Rule(String name, Harm harm, String reason, String advice) {

    /** The kind of harm that a rule warns of. */
    public enum Harm {
        /** A long lock or a table rewrite. In a DOWN section it is only a warning. */
        LOCK,
        /**
         * Lost data, a failure on real rows, or broken running code. Not reported in a DOWN section, whose purpose is
         * to remove things.
         */
        BREAK,
        /** Only advice. Not reported in a DOWN section. */
        ADVICE
    }

    public static final Rule NOT_CHECKED = advice(
            "not-checked",
            "lint cannot see what this does",
            "Review it, and accept this finding with a comment `-- lint:accept RULE`. Or write it as plain statements.");

    public static Rule lock(String name, String reason, String advice) {
        return new Rule(name, Harm.LOCK, reason, advice);
    }

    public static Rule breaks(String name, String reason, String advice) {
        return new Rule(name, Harm.BREAK, reason, advice);
    }

    public static Rule advice(String name, String reason, String advice) {
        return new Rule(name, Harm.ADVICE, reason, advice);
    }
}
