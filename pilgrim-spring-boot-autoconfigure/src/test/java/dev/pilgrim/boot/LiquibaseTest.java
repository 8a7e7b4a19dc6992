package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Scripts;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import javax.sql.DataSource;
import liquibase.integration.spring.SpringLiquibase;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.JdbcTemplate;

/** An application whose changelog is converted, and which still has Liquibase or its properties. */
@ExtendWith(OutputCaptureExtension.class)
class LiquibaseTest extends StarterTest {
    private final Scripts sources = Scripts.create()
            .write("db/log.yaml", """
            databaseChangeLog:
              - changeSet: {id: 1, author: ann, changes: [{sql: CREATE TABLE IF NOT EXISTS note (id INT); INSERT INTO note VALUES (1)}]}
              - changeSet: {id: 2, author: ann, context: dev, changes: [{sql: INSERT INTO note VALUES (2)}]}
            """)
            .write(
                    "db/other.yaml",
                    "databaseChangeLog: [{changeSet: {id: 1, author: ann, changes: [{sql: CREATE TABLE other (id INT)}]}}]");
    private final DataSource source = memory();
    private final ApplicationContextRunner service = bare.withBean(DataSource.class, () -> source);

    @BeforeEach
    void convert() {
        scripts.delete("");
        Pilgrim.builder()
                .url("h2:mem:unused")
                .directory(sources.location())
                .build()
                .tools()
                .convertChangelog("db/log.yaml", scripts.folder(), note -> {});
    }

    private ApplicationContextRunner withLiquibase(String bean, String changelog) throws IOException {
        return service.withClassLoader(new URLClassLoader(
                        new URL[] {sources.folder().toUri().toURL()}, getClass().getClassLoader()))
                .withBean(bean, SpringLiquibase.class, () -> {
                    SpringLiquibase liquibase = new SpringLiquibase();
                    liquibase.setDataSource(source);
                    liquibase.setChangeLog(changelog);
                    return liquibase;
                });
    }

    @Test
    void liquibaseDoesNotRepeatWhatPilgrimHasApplied(CapturedOutput log) throws IOException {
        starts(service);
        ApplicationContextRunner both = withLiquibase("liquibase", "classpath:/db/log.yaml");
        starts(both);
        assertThat(notes(source)).isOne();
        assertThat(log).contains("A changeset that is added to it never runs");
        fails(both.withPropertyValues("pilgrim.strict-checks=true"), "Remove Liquibase");
    }

    @Test
    void anotherChangelogRunsOnlyFromABeanOfItsOwn() throws IOException {
        fails(
                withLiquibase("liquibase", "classpath:db/other.yaml"),
                "may include the changesets that were converted from db/log.yaml");
        starts(withLiquibase("reports", "classpath:db/other.yaml")
                .withPropertyValues("pilgrim.allow-existing-tables=true"));
        assertThat(new JdbcTemplate(source).queryForList("SELECT * FROM other")).isEmpty();
    }

    @Test
    void itsContextsAndLabelsAreNotPassedOver() {
        fails(service.withPropertyValues("spring.liquibase.contexts=dev"), "Rename it to pilgrim.env");
        fails(service.withPropertyValues("spring.liquibase.label-filter=v1"), "the changesets of all labels");
        fails(service.withPropertyValues("spring.liquibase.default-schema=app"), "Rename it to pilgrim.schema");
        starts(service.withPropertyValues("spring.liquibase.contexts=dev", "spring.profiles.active=dev"));
        assertThat(notes(source)).isEqualTo(2);
    }

    @Test
    void itsOffSwitchIsNamed(CapturedOutput log) {
        ApplicationContextRunner off = service.withPropertyValues("spring.liquibase.enabled=false");
        starts(off.withPropertyValues("pilgrim.enabled=true"));
        assertThat(log).doesNotContain("has turned migrations off");
        starts(off);
        assertThat(log).contains("has turned migrations off");
        fails(off.withPropertyValues("pilgrim.strict-checks=true"), "Set pilgrim.enabled");
    }
}
