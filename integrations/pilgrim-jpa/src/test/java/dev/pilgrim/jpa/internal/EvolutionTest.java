package dev.pilgrim.jpa.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.jpa.internal.Domain.Entity;
import dev.pilgrim.jpa.internal.Domain.Field;
import dev.pilgrim.testing.Server;
import jakarta.persistence.EntityManager;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.DirectFieldAccessor;

/** Evolves entities at random on a database with rows. After each deploy Hibernate validates, both releases save, and each value is read back. */
class EvolutionTest {
    private record Row(int entity, Object id) {}

    // Each value as text, by the identity of its field.
    private final Map<Row, Map<Integer, String>> rows = new LinkedHashMap<>();
    private final AtomicInteger names = new AtomicInteger();
    private final Map<Integer, String> fills = new HashMap<>();
    private final StringBuilder story = new StringBuilder();
    private int values;

    static Stream<Arguments> runs() {
        int first = Integer.getInteger("evolution.first", 0);
        return IntStream.range(first, first + Integer.getInteger("evolution.seeds", 2))
                .mapToObj(seed -> Arguments.of(
                        List.of(Server.POSTGRES, Server.MARIADB, Server.H2, Server.MYSQL)
                                .get(seed % 4),
                        seed));
    }

    @ParameterizedTest
    @MethodSource("runs")
    void noRowLosesAValue(Server server, int seed) {
        Random random = new Random(new Random(seed).nextLong());
        Domain domain = new Domain();
        try (Service service = new Service(server)) {
            for (int deploy = 0; deploy < Integer.getInteger("evolution.deploys", 10); deploy++) {
                Domain earlier = domain.copy();
                RandomChanges changes = new RandomChanges(domain, random, names);
                story.append(domain.source()).append(changes.answers).append('\n');
                try {
                    deploy(service, domain, changes, random);
                    fills.putAll(changes.fills);
                    if (deploy > 0 && !(changes.renames && server == Server.H2)) {
                        earlier.entities.values().forEach(entity -> save(service.previous(), earlier, entity, random));
                    }
                    fillIn(domain);
                    domain.entities.values().forEach(entity -> save(service.current(), domain, entity, random));
                    domain.entities.values().forEach(entity -> readBack(service.current(), entity));
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError(
                            "Seed " + seed + " on " + server + " fails: " + e.getMessage() + "\n" + story, e);
                }
            }
            assertThat(service.check(domain.source()).list()).isEmpty();
        }
    }

    private void deploy(Service service, Domain domain, RandomChanges changes, Random random) {
        if (random.nextInt(4) == 0) {
            changes.answers.add("drop all");
        }
        try {
            story.append(service.deploy(domain.source(), changes.answers.toArray(String[]::new)));
        } catch (PilgrimException e) {
            if (!String.valueOf(e.getMessage()).contains("is there for an earlier release")
                    || !changes.answers.add("drop all")) {
                throw e;
            }
            deploy(service, domain, changes, random);
        }
    }

    private void fillIn(Domain domain) {
        rows.keySet().removeIf(row -> !domain.entities.containsKey(row.entity()));
        rows.forEach((row, texts) -> {
            for (Field field : domain.entities.get(row.entity()).fields()) {
                boolean needsValue =
                        field.isRequired() || field.type() == Domain.Type.PRIMITIVE || field.type() == Domain.Type.FLAG;
                if (texts.getOrDefault(field.identity(), "null").equals("null")) {
                    texts.put(field.identity(), needsValue ? fills.get(field.identity()) : "null");
                }
            }
        });
    }

    private void save(Release release, Domain domain, Entity entity, Random random) {
        int subclass = random.nextInt(entity.subclasses() + 1);
        Map<Integer, String> texts = new HashMap<>();
        Object id = release.inTransaction(manager -> {
            Object row = BeanUtils.instantiateClass(
                    release.type(entity.name() + (subclass == 0 ? "" : "Sub" + (subclass - 1))));
            DirectFieldAccessor fields = new DirectFieldAccessor(row);
            for (Field field : entity.fields()) {
                if (field.isRequired() || random.nextInt(3) > 0) {
                    fields.setPropertyValue(field.name(), valueFor(field, domain, release, manager));
                }
                texts.put(field.identity(), textOf(fields.getPropertyValue(field.name())));
            }
            manager.persist(row);
            return fields.getPropertyValue("id");
        });
        assertThat(rows.put(new Row(entity.identity(), id), texts)).isNull();
    }

    private Object valueFor(Field field, Domain domain, Release release, EntityManager manager) {
        int number = ++values;
        return switch (field.type()) {
            case TEXT -> "é'" + number;
            case FLAG -> true;
            case MONEY -> number + ".25";
            case DAY -> LocalDate.ofEpochDay(number);
            case ORDINAL, NAMED -> Domain.mood(number % domain.moods);
            case TAGS -> new HashSet<>(Set.of("t" + number));
            case REFERENCE ->
                rows.keySet().stream()
                        .filter(row -> row.entity() == field.target())
                        .findFirst()
                        .map(row -> manager.getReference(
                                release.type(domain.entities.get(field.target()).name()), row.id()))
                        .orElse(null);
            default -> number;
        };
    }

    private static String textOf(Object value) {
        return value != null && value.getClass().getName().startsWith("app.E")
                ? "row " + new DirectFieldAccessor(Hibernate.unproxy(value)).getPropertyValue("id")
                : String.valueOf(value).replace("[]", "null");
    }

    private void readBack(Release release, Entity entity) {
        rows.forEach((row, texts) -> {
            if (row.entity() == entity.identity()) {
                release.inTransaction(manager -> {
                    DirectFieldAccessor found =
                            new DirectFieldAccessor(manager.find(release.type(entity.name()), row.id()));
                    for (Field field : entity.fields()) {
                        assertThat(textOf(found.getPropertyValue(field.name())))
                                .as("%s %s.%s", row, entity.name(), field.name())
                                .isEqualTo(texts.get(field.identity()));
                    }
                    return row;
                });
            }
        });
    }
}
