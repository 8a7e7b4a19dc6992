package dev.pilgrim.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Server;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.modulith.core.ApplicationModuleIdentifier;
import org.springframework.modulith.core.ApplicationModuleIdentifiers;
import org.springframework.modulith.runtime.flyway.MigrationFilter;
import org.springframework.modulith.runtime.flyway.SpringModulithFlywayMigrationStrategy;

/** Spring Modulith's own strategy, with a history for each module. */
class ModulithTest extends Deployments {
    private static final String MODULES = "--spring.flyway.locations=classpath:modules";

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eachModuleHasItsHistoryInModulithsOrder(boolean flywayFirst) {
        database = Server.POSTGRES.newDatabase();
        beans.add(context -> context.registerBean(
                SpringModulithFlywayMigrationStrategy.class,
                () -> new SpringModulithFlywayMigrationStrategy(
                        ApplicationModuleIdentifiers.of(Stream.of("orders", "catalog")
                                .map(ApplicationModuleIdentifier::of)
                                .toList()),
                        MigrationFilter.USE_ALL)));
        // These belong to the other tests' scripts.
        beans.add(context -> context.addBeanFactoryPostProcessor(
                factory -> List.of("bonus", "audit", "pendingAtStart").forEach(context::removeBeanDefinition)));
        beans.add(context -> context.registerBean("noPending", Integer.class, () -> 0));
        if (flywayFirst) {
            withFlyway(MODULES, "--spring.flyway.target=1");
        }
        withPilgrim(MODULES);
        withPilgrim(MODULES, "--pilgrim.validate-only=true");
        withFlyway(MODULES);
        assertThat(database.query("SELECT what || id FROM steps ORDER BY id")).containsExactly("orders0", "catalog11");
        assertThat(runByPilgrim("pilgrim_versions_catalog")).endsWith("V2__price.sql");
    }
}
