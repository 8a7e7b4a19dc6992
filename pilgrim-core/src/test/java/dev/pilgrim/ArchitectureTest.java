package dev.pilgrim;

import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.properties.HasOwner;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Data moves one way through the packages, and the core needs next to nothing. */
class ArchitectureTest {
    private static final String INTERNAL = "dev.pilgrim.internal.";
    private static final String DIALECTS =
            "..dialect.[bigquery|clickhouse|cockroach|h2|mssql|mysql|oracle|postgres|spanner|sqlite]..";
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
                .resideInAnyPackage("..pilgrim.internal..", "dev.pilgrim.tools", "..spi")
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
                .resideOutsideOfPackage(DIALECTS)
                .and()
                .doNotHaveSimpleName("Dialects")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(DIALECTS)
                .check(CORE);
    }

    @Test
    void statusAndPlanDoNoInputOrOutput() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAnyPackage("..status", "..plan")
                .should()
                .dependOnClassesThat(JavaClass.Predicates.resideInAnyPackage(
                                "java.sql",
                                "java.io",
                                "java.nio.file",
                                "org.slf4j",
                                "..dialect..",
                                "..migration",
                                "..files")
                        .or(JavaClass.Predicates.simpleName("Script"))
                        .or(JavaClass.Predicates.simpleName("History")))
                .check(CORE);
    }

    /** The layers of the manual's page on the architecture, from the top. The list of layouts names Flyway's too. */
    @Test
    void eachPackageIsInALayerAndUsesNoneAbove() {
        List<List<String>> layers = List.of(
                List.of("tools"),
                List.of("flyway"),
                List.of("run"),
                List.of("guard"),
                List.of("plan"),
                List.of("history"),
                List.of("dialect"),
                List.of("migration", "schema"),
                List.of("sql"),
                List.of("message"));
        List<String> above = new ArrayList<>();
        for (List<String> layer : layers) {
            String[] packages =
                    layer.stream().map(name -> INTERNAL + name + "..").toArray(String[]::new);
            ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAnyPackage(packages)
                    .and()
                    .doNotHaveSimpleName("Layouts")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(above.toArray(String[]::new))
                    .check(CORE);
            above.addAll(List.of(packages));
        }
        ArchRuleDefinition.classes()
                .that()
                .resideInAPackage(INTERNAL + ".")
                .should()
                .resideInAnyPackage(above.toArray(String[]::new))
                .check(CORE);
    }

    @Test
    void onlyTheCalculatorMakesAStatusAndOnlyPostgresKnowsOfPoolers() {
        ArchRuleDefinition.noClasses()
                .that()
                .doNotHaveSimpleName("StatusCalculator")
                .and()
                .doNotHaveSimpleName("StatusEntry")
                .should()
                .callConstructorWhere(JavaCall.Predicates.target(
                        HasOwner.Predicates.With.owner(JavaClass.Predicates.equivalentTo(StatusEntry.class))))
                .check(CORE);
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAPackage(INTERNAL + ".")
                .and()
                .resideOutsideOfPackage("..postgres")
                .should()
                .accessField(Pooler.class, "TRANSACTION")
                .check(CORE);
    }
}
