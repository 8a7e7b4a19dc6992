package dev.pilgrim.internal.tools.replay;

import dev.pilgrim.api.PilgrimException;

/** A replay was stopped, because it would have changed something outside its scratch database. */
final class LeavesScratchException extends PilgrimException {
    private static final long serialVersionUID = 1L;

    LeavesScratchException(String problem) {
        super(
                problem + "\nNothing outside the scratch database was changed.",
                "Put the scratch database on a server of its own, such as a container. Give it the target's name there, and give the target in `url` too."
                        + " A script that reaches the target or a file even from there cannot be replayed.");
    }
}
