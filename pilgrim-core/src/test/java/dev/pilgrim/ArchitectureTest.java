package dev.pilgrim;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import org.junit.jupiter.api.Test;

/** Data moves one way through the packages, and the core needs next to nothing. */
class ArchitectureTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("/testing/"))
            .importPackages("dev.pilgrim");

    @Test
    void needsOnlyTheJdkAndALoggingFacade() {
        ArchRuleDefinition.classes()
                .that()
                .doNotHaveSimpleName("PgDriver")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.pilgrim..", "java..", "javax.sql", "org.slf4j", "org.jspecify..")
                .check(CORE);
    }

    @Test
    void packagesHaveNoCycles() {
        SlicesRuleDefinition.slices()
                .matching("dev.(**)")
                .should()
                .beFreeOfCycles()
                .check(CORE);
    }

    @Test
    void theApiImportsNothingElseAndNothingImportsTheFacade() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAPackage("..api")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..pilgrim.internal..", "..tools")
                .check(CORE);
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackage("dev.pilgrim")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.pilgrim")
                .check(CORE);
    }

    @Test
    void onlyTheRegistryKnowsTheDialects() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackage("..dialect.*..")
                .and()
                .doNotHaveSimpleName("Dialects")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("..dialect.*..")
                .check(CORE);
    }

    @Test
    void statusAndPlanDoNoInputOrOutput() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAPackage("..plan")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.sql", "java.nio.file", "org.slf4j", "..dialect..")
                .check(CORE);
    }
}
