package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.stream.Stream;

/**
 * The commands of a block, or of one of its branches.
 *
 * @param mayLeaveEarly whether RETURN or a similar command may skip the rest of the block
 * @param maySkipAny whether any command may fail or be skipped while the rest continues, as with an error handler
 */
public record Block(List<Node> nodes, boolean mayLeaveEarly, boolean maySkipAny) {
    /** A command or a branch. */
    public sealed interface Node {}

    /**
     * One command. A condition, a declaration or a jump such as RETURN is also a command, since it may call routines.
     */
    public record Command(TokenRange tokens, List<Operation> operations) implements Node {}

    /** Commands that run only under a condition, or in a loop. */
    public record Branch(List<Node> nodes, boolean isLoop) implements Node {}

    /** Returns all commands in order, including the commands in branches. */
    public List<Command> commands() {
        return commandsIn(nodes).toList();
    }

    private static Stream<Command> commandsIn(List<Node> nodes) {
        return nodes.stream()
                .flatMap(
                        node -> node instanceof Branch branch ? commandsIn(branch.nodes()) : Stream.of((Command) node));
    }
}
