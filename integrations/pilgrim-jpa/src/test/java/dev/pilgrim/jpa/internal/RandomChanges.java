package dev.pilgrim.jpa.internal;

import dev.pilgrim.jpa.internal.Domain.Entity;
import dev.pilgrim.jpa.internal.Domain.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One release's changes to a domain, with the answers that their author would give. Each touches another entity. */
final class RandomChanges {
    final Set<String> answers = new LinkedHashSet<>(List.of("no-rename all"));
    /** What a NULL becomes, by the field's identity. */
    final Map<Integer, String> fills = new HashMap<>();

    boolean renames;

    private final Domain domain;
    private final Random random;
    private final AtomicInteger names;

    RandomChanges(Domain domain, Random random, AtomicInteger names) {
        this.domain = domain;
        this.random = random;
        this.names = names;
        for (int identity : List.copyOf(domain.entities.keySet())) {
            change(domain.entities.get(identity));
        }
        // The view that stands for a renamed table holds its columns' types.
        domain.moods += random.nextInt(4) == 0 && !renames ? 1 : 0;
        while (domain.entities.size() < 3) {
            int identity = names.incrementAndGet();
            domain.entities.put(identity, new Entity(identity, "E" + identity, random.nextBoolean(), 0, List.of()));
            IntStream.range(0, 3).forEach(i -> addField(domain.entities.get(identity), false));
        }
    }

    private void change(Entity entity) {
        int choice = random.nextInt(24);
        List<Field> fields = new ArrayList<>(entity.fields());
        if (choice < 6 || fields.isEmpty()) {
            addField(entity, true);
        } else if (choice == 6) {
            domain.entities.put(
                    entity.identity(),
                    new Entity(
                            entity.identity(),
                            entity.name(),
                            entity.isNumberedByColumn(),
                            entity.subclasses() + 1,
                            fields));
        } else if (choice == 7 && entity.subclasses() == 0) {
            renameEntity(entity);
        } else if (choice == 8
                && domain.entities.values().stream()
                        .flatMap(other -> other.fields().stream())
                        .noneMatch(field -> field.target() == entity.identity())) {
            domain.entities.remove(entity.identity());
        } else {
            Field field = fields.remove(random.nextInt(fields.size()));
            if (choice > 10) {
                fields.add(changed(entity, field));
            }
            domain.entities.put(entity.identity(), entity.with(fields));
        }
    }

    private void renameEntity(Entity entity) {
        Entity renamed = new Entity(
                entity.identity(), "E" + names.incrementAndGet(), entity.isNumberedByColumn(), 0, entity.fields());
        renames = true;
        answers.add("rename " + entity.table() + "=" + renamed.table());
        for (Field field : entity.fields()) {
            if (field.type() == Domain.Type.TAGS) {
                answers.add("rename %1$s_%3$s=%2$s_%3$s, %1$s_%3$s.%1$s_id=%2$s_id"
                        .formatted(entity.table(), renamed.table(), field.name()));
            }
        }
        domain.entities.put(entity.identity(), renamed);
    }

    private void addField(Entity entity, boolean hasRows) {
        Domain.Type type = List.of(Domain.Type.values()).get(random.nextInt(Domain.Type.values().length));
        List<Integer> targets = List.copyOf(domain.entities.keySet());
        int identity = names.incrementAndGet();
        Field field = new Field(
                identity,
                "f" + identity,
                type,
                12,
                false,
                false,
                false,
                type == Domain.Type.REFERENCE ? targets.get(random.nextInt(targets.size())) : 0);
        if (field.isPlain() && random.nextBoolean()) {
            field = field.ruled(true, false, false);
            if (hasRows) {
                fill(entity, field);
            }
        } else if (type == Domain.Type.TEXT || type == Domain.Type.INT) {
            field = field.ruled(false, random.nextBoolean(), false);
        }
        fills.putAll(
                type == Domain.Type.PRIMITIVE
                        ? Map.of(identity, "0")
                        : type == Domain.Type.FLAG ? Map.of(identity, "false") : Map.of());
        domain.entities.put(
                entity.identity(),
                entity.with(Stream.concat(entity.fields().stream(), Stream.of(field))
                        .toList()));
    }

    private void fill(Entity entity, Field field) {
        String value = switch (field.type()) {
            case TEXT -> "it's";
            case MONEY -> "1.50";
            case DAY -> "2000-01-02";
            case ORDINAL, NAMED -> Domain.mood(1);
            default -> "7";
        };
        String sql = switch (field.type()) {
            case TEXT -> random.nextBoolean() ? "'it''s'" : "concat('i', 't''s')";
            case ORDINAL -> "1";
            default -> value;
        };
        fills.put(field.identity(), value);
        answers.add("fill " + entity.table() + "." + field.column() + "=" + sql);
    }

    private Field changed(Entity entity, Field field) {
        switch (random.nextInt(6)) {
            case 0 -> {
                Field renamed = field.named("f" + names.incrementAndGet());
                renames = true;
                answers.add((field.type() == Domain.Type.TAGS
                                ? "rename %1$s_%2$s=%1$s_%3$s, %1$s_%2$s.%2$s=%3$s"
                                : "rename %s.%s=%s")
                        .formatted(entity.table(), field.column(), renamed.column()));
                return renamed;
            }
            case 1, 2 -> {
                Domain.Type wider = field.type() == Domain.Type.SHORT
                        ? Domain.Type.INT
                        : field.type() == Domain.Type.INT ? Domain.Type.LONG : field.type();
                return field.as(
                        wider,
                        Math.max(
                                10,
                                field.size()
                                        + (field.type() == Domain.Type.TEXT ? random.nextInt(99) : random.nextInt(4))
                                        - 2));
            }
            case 3 -> {
                if (field.isPlain() && !field.isUnique() && !field.isRequired()) {
                    fill(entity, field);
                }
                return field.ruled(
                        field.isPlain() && !field.isUnique() && !field.isRequired(),
                        field.isUnique(),
                        field.isIndexed());
            }
            default -> {
                return field.type() == Domain.Type.TAGS
                        ? field
                        : field.ruled(field.isRequired(), field.isUnique() && random.nextBoolean(), !field.isIndexed());
            }
        }
    }
}
