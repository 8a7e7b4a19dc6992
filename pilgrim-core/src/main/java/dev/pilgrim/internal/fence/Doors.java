package dev.pilgrim.internal.fence;

import dev.pilgrim.internal.effects.Mention;
import dev.pilgrim.internal.text.Excerpt;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The routines, triggers, views and linked tables that lead outside. To define one is harmless; to use one is not. */
final class Doors {
    /** Opens at any use of the name, or only when its rows are changed. It leads outside itself, or to further names. */
    private record Door(
            String owner, boolean onAnyUse, @Nullable String reach, Set<Mention> further) {}

    private final Map<String, List<Door>> byName = new HashMap<>();
    private boolean leadOutside;

    void addRoutine(String name, @Nullable String reach, List<Mention> body) {
        add(name, new Door(name, true, reach, new HashSet<>(body)));
    }

    void addTrigger(String name, String table, @Nullable String reach, List<Mention> body) {
        add(table, new Door(name, false, reach, new HashSet<>(body)));
    }

    /** For a name whose rows are those of other tables. */
    void addLink(String name, @Nullable String reach, List<Mention> tables) {
        Set<Mention> changed = new HashSet<>();
        tables.forEach(table -> changed.add(new Mention(table.parts(), Mention.Use.CHANGE_ROWS)));
        add(name, new Door(name, false, reach, changed));
    }

    private void add(String name, Door door) {
        byName.computeIfAbsent(name, key -> new ArrayList<>()).add(door);
        leadOutside |= door.reach() != null;
    }

    void rename(String from, String to) {
        List.copyOf(byName.getOrDefault(from, List.of())).forEach(door -> add(to, door));
    }

    void dropTrigger(String name) {
        byName.values()
                .forEach(doors ->
                        doors.removeIf(door -> !door.onAnyUse() && door.owner().equals(name)));
    }

    /** A routine's door stays, since an overload may. */
    void dropTable(String name) {
        byName.getOrDefault(name, new ArrayList<>()).removeIf(door -> !door.onAnyUse());
    }

    /** What any use could do outside, or null. */
    @Nullable
    String anyReach() {
        return byName.values().stream()
                .flatMap(List::stream)
                .filter(door -> door.reach() != null)
                .map(door -> Excerpt.line(door.owner(), 100) + " " + door.reach())
                .sorted()
                .findFirst()
                .orElse(null);
    }

    /** What these uses do outside, or null. */
    @Nullable
    String reach(Collection<Mention> uses) {
        return leadOutside ? reach(uses, Collections.newSetFromMap(new IdentityHashMap<>())) : null;
    }

    private @Nullable String reach(Collection<Mention> uses, Set<Door> passed) {
        for (Mention use : uses) {
            for (Door door : byName.getOrDefault(use.name(), List.of())) {
                if ((door.onAnyUse() || use.use() == Mention.Use.CHANGE_ROWS) && passed.add(door)) {
                    String reach = door.reach() != null ? door.reach() : reach(door.further(), passed);
                    if (reach != null) {
                        return reach + " through " + Excerpt.line(door.owner(), 100);
                    }
                }
            }
        }
        return null;
    }
}
