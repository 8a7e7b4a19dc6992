package dev.pilgrim.jpa.internal;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A set of entities that random changes evolve. A field keeps its identity through a rename. */
final class Domain {
    enum Type {
        TEXT("String"),
        SHORT("Short"),
        INT("Integer"),
        LONG("Long"),
        PRIMITIVE("int"),
        FLAG("boolean"),
        MONEY("BigDecimal"),
        DAY("LocalDate"),
        ORDINAL("Mood"),
        NAMED("Mood"),
        REFERENCE(""),
        TAGS("Set<String>");

        final String java;

        Type(String java) {
            this.java = java;
        }
    }

    /** @param size of a text, or the digits of money */
    record Field(
            int identity,
            String name,
            Type type,
            int size,
            boolean isRequired,
            boolean isUnique,
            boolean isIndexed,
            int target) {
        Field named(String other) {
            return new Field(identity, other, type, size, isRequired, isUnique, isIndexed, target);
        }

        Field as(Type other, int otherSize) {
            return new Field(identity, name, other, otherSize, isRequired, isUnique, isIndexed, target);
        }

        Field ruled(boolean required, boolean unique, boolean indexed) {
            return new Field(identity, name, type, size, required, unique, indexed, target);
        }

        String column() {
            return type == Type.REFERENCE ? name + "_id" : name;
        }

        boolean isPlain() {
            return type != Type.REFERENCE && type != Type.TAGS && type != Type.PRIMITIVE && type != Type.FLAG;
        }
    }

    record Entity(int identity, String name, boolean isNumberedByColumn, int subclasses, List<Field> fields) {
        String table() {
            return name.toLowerCase(Locale.ROOT);
        }

        Entity with(List<Field> other) {
            return new Entity(identity, name, isNumberedByColumn, subclasses, List.copyOf(other));
        }
    }

    final Map<Integer, Entity> entities = new TreeMap<>();
    int moods = 2;

    Domain copy() {
        Domain copy = new Domain();
        copy.entities.putAll(entities);
        copy.moods = moods;
        return copy;
    }

    String source() {
        StringBuilder source = new StringBuilder(IntStream.range(0, moods)
                .mapToObj(Domain::mood)
                .collect(Collectors.joining(", ", "enum Mood { ", " }\n")));
        for (Entity entity : entities.values()) {
            source.append("@Entity @Table(indexes = {%s}) class %s {\n  @Id @GeneratedValue%s Long id;\n"
                    .formatted(
                            entity.fields().stream()
                                    .filter(Field::isIndexed)
                                    .map(field -> "@Index(columnList = \"" + field.column() + "\")")
                                    .collect(Collectors.joining(", ")),
                            entity.name(),
                            entity.isNumberedByColumn() ? "(strategy = GenerationType.IDENTITY)" : ""));
            entity.fields()
                    .forEach(
                            field -> source.append("  ").append(sourceOf(field)).append('\n'));
            source.append("}\n");
            for (int i = 0; i < entity.subclasses(); i++) {
                source.append(
                        "@Entity class %1$sSub%2$d extends %1$s { int extra%2$d; }\n".formatted(entity.name(), i));
            }
        }
        return source.toString();
    }

    /** Later constants sort first, as MySQL's enum must bear. */
    static String mood(int position) {
        return "M" + (99 - position);
    }

    private String sourceOf(Field field) {
        String column = "@Column(nullable = %s, unique = %s, length = %d, precision = %d, scale = %d) "
                .formatted(
                        !field.isRequired(),
                        field.isUnique(),
                        field.type() == Type.TEXT ? field.size() : 255,
                        field.type() == Type.MONEY ? field.size() : 0,
                        field.type() == Type.MONEY ? 2 : 0);
        return switch (field.type()) {
                    case REFERENCE ->
                        "@ManyToOne " + entities.get(field.target()).name();
                    case TAGS -> "@ElementCollection Set<String>";
                    case PRIMITIVE, FLAG -> field.type().java;
                    case NAMED -> "@Enumerated(EnumType.STRING) " + column + "Mood";
                    default -> column + field.type().java;
                }
                + " " + field.name() + ";";
    }
}
