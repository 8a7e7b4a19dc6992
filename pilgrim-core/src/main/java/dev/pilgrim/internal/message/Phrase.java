package dev.pilgrim.internal.message;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Message text that may name commands and flags. {@link #toString} writes them as they are typed on the command line.
 */
public final class Phrase implements CharSequence {
    private static final Wording COMMAND_LINE = new Wording() {};

    private final List<Part> parts;

    /** Formats commands and flags for one front end, such as the command line or a build plugin. */
    public interface Wording {
        default String command(String name, List<String> arguments) {
            return "`pilgrim " + name + (arguments.isEmpty() ? "" : " " + String.join(" ", arguments)) + "`";
        }

        default String flag(String name) {
            return "--" + name;
        }
    }

    private sealed interface Part {}

    private record Words(String text) implements Part {}

    private record Call(String command, List<String> arguments) implements Part {}

    private record Flag(String name) implements Part {}

    private Phrase(List<Part> parts) {
        this.parts = parts;
    }

    /** Concatenates strings and phrases. A plain string is never interpreted, whatever it contains. */
    public static Phrase of(CharSequence... pieces) {
        return join("", Arrays.asList(pieces));
    }

    /** Joins the non-empty pieces with the separator. */
    public static Phrase join(String separator, Collection<? extends CharSequence> pieces) {
        List<Part> parts = new ArrayList<>();
        for (CharSequence piece : pieces) {
            if (!piece.isEmpty()) {
                parts.addAll(parts.isEmpty() || separator.isEmpty() ? List.of() : List.of(new Words(separator)));
                parts.addAll(piece instanceof Phrase phrase ? phrase.parts : List.of(new Words(piece.toString())));
            }
        }
        return new Phrase(parts);
    }

    public static Phrase command(String name, String... arguments) {
        return new Phrase(List.of(new Call(name, List.of(arguments))));
    }

    /** Returns a phrase for a flag. {@code name} has no leading dashes. */
    public static Phrase flag(String name) {
        return new Phrase(List.of(new Flag(name)));
    }

    public String in(Wording wording) {
        StringBuilder text = new StringBuilder();
        for (Part part : parts) {
            text.append(
                    part instanceof Call call
                            ? wording.command(call.command(), call.arguments())
                            : part instanceof Flag flag ? wording.flag(flag.name()) : ((Words) part).text());
        }
        return text.toString();
    }

    @Override
    public String toString() {
        return in(COMMAND_LINE);
    }

    @Override
    public int length() {
        return toString().length();
    }

    @Override
    public char charAt(int index) {
        return toString().charAt(index);
    }

    @Override
    public CharSequence subSequence(int start, int end) {
        return toString().substring(start, end);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Phrase phrase && parts.equals(phrase.parts);
    }

    @Override
    public int hashCode() {
        return parts.hashCode();
    }
}
