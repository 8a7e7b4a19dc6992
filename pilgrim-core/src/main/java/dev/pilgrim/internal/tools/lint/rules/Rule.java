package dev.pilgrim.internal.tools.lint.rules;

/** A kind of finding, with the reason and the safe form. */
public record Rule(String name, Harm harm, String reason, String advice) {

    /** What it is a matter of. */
    public enum Harm {
        /** A long lock or a rewrite. In a DOWN it is only a warning. */
        LOCK,
        /** Lost data, a failure on real rows, or a break of running code. A DOWN is there to take things away, and is spared. */
        BREAK,
        /** Advice. A DOWN is spared. */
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
