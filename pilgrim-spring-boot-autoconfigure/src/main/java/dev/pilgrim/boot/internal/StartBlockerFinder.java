package dev.pilgrim.boot.internal;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.boot.PilgrimProperties;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.springframework.util.StringUtils;

/** Finds the script states that would keep this release from starting, given its settings. */
final class StartBlockerFinder {
    private StartBlockerFinder() {}

    /**
     * Returns the states that would stop the start.
     *
     * @param isCustom whether the application itself decides what happens at start
     */
    static Set<ScriptState> of(PilgrimProperties properties, boolean isCustom) {
        boolean validates = properties.isValidateOnly() || isCustom;
        boolean runs = !"false".equalsIgnoreCase(properties.getUp()) || StringUtils.hasText(properties.getDown());
        Set<ScriptState> states = EnumSet.noneOf(ScriptState.class);
        if (validates || runs || properties.isValidateLatest()) {
            states.add(ScriptState.FAILED);
        }
        if (((validates || runs) && !properties.isDisableChecksumValidation()) || properties.isValidateChecksums()) {
            states.addAll(List.of(ScriptState.DRIFTED, ScriptState.MISSING));
        }
        if (validates || properties.isValidateLatest()) {
            states.addAll(List.of(ScriptState.PENDING, ScriptState.RUNNING));
        }
        return states;
    }
}
