package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.stream.Stream;

/**
 * The commands of a block, or of one of its branches.
 *
 * @param mayLeaveEarly whether a RETURN or the like may skip the rest of it
 * @param maySkipAny whether any one command may fail or be skipped while the rest goes on, as under an error handler
 */
public record Block(List<Node> nodes, boolean mayLeaveEarly, boolean maySkipAny) {
    /** A command or a branch. */
    public sealed interface Node {}

    /** One command. A condition or a declaration counts too, since it may call routines, but is not plain. */
    public record Command(TokenRange tokens, List<Operation> operations, boolean isPlain) implements Node {}

    /** Commands that run only under a condition, or in a loop. */
    public record Branch(List<Node> nodes, boolean isLoop) implements Node {}

    /** All commands in their order, also those in branches. */
    public List<Command> commands() {
        return commandsIn(nodes).toList();
    }

    private static Stream<Command> commandsIn(List<Node> nodes) {
        return nodes.stream()
                .flatMap(
                        node -> node instanceof Branch branch ? commandsIn(branch.nodes()) : Stream.of((Command) node));
    }
}
