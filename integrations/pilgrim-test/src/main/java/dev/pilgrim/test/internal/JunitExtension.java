package dev.pilgrim.test.internal;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.test.MigratedDatabase;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.ReflectionSupport;

/** Provides the database for tests that run without Spring. */
public final class JunitExtension
        implements ParameterResolver,
                BeforeAllCallback,
                BeforeTestExecutionCallback,
                AfterEachCallback,
                AfterAllCallback {
    private static final ExtensionContext.Namespace COPIES = ExtensionContext.Namespace.create(JunitExtension.class);

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == DataSource.class && !isRunBySpring(context);
    }

    /**
     * Refuses a Spring test for which Spring does not see the annotation. That happens in a nested class of a
     * superclass, where JUnit still applies this extension.
     */
    @Override
    public void beforeAll(ExtensionContext context) {
        if (isRunBySpring(context) && AnnotatedTest.of(context.getRequiredTestClass()) == null) {
            throw AnnotatedTest.misplaced(context.getRequiredTestClass().getEnclosingClass());
        }
    }

    private static boolean isRunBySpring(ExtensionContext context) {
        for (ExtensionContext level = context;
                level != null;
                level = level.getParent().orElse(null)) {
            if (AnnotationSupport.findRepeatableAnnotations(level.getTestClass(), ExtendWith.class).stream()
                    .flatMap(extensions -> Stream.of(extensions.value()))
                    .anyMatch(extension -> extension.getSimpleName().equals("SpringExtension"))) {
                return true;
            }
        }
        return false;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return copyFor(context);
    }

    /** Migrates the database even if the test takes no DataSource, so that a broken script still fails the test. */
    @Override
    public void beforeTestExecution(ExtensionContext context) {
        if (!isRunBySpring(context)) {
            copyFor(context);
        }
    }

    private static DatabaseCopy copyFor(ExtensionContext context) {
        // Walks up JUnit's contexts, since the enclosing class of an inherited nested class is not the class that runs
        // it.
        ExtensionContext owner = context;
        while (owner.getTestMethod().isPresent()
                || !AnnotationSupport.isAnnotated(owner.getRequiredTestClass(), MigratedDatabase.class)) {
            owner = owner.getParent().orElseThrow();
        }
        MigratedDatabase annotation = AnnotationSupport.findAnnotation(
                        owner.getRequiredTestClass(), MigratedDatabase.class)
                .orElseThrow();
        if (annotation.perTest() && context.getTestMethod().isEmpty()) {
            throw new SettingsException(
                    "With perTest, there is no database before a test starts.",
                    "Take the DataSource as a parameter of the test, or of a @BeforeEach method.");
        }
        ExtensionContext scope = annotation.perTest() ? context : owner;
        ExtensionContext.Store store = scope.getStore(COPIES);
        synchronized (scope) {
            DatabaseCopy copy = store.get(scope.getUniqueId(), DatabaseCopy.class);
            if (copy == null) {
                copy = new DatabaseCopy(
                        TestServer.at(
                                annotation.url(),
                                System.getProperty("pilgrim.test-url"),
                                System.getenv("PILGRIM_TEST_URL"),
                                context.getConfigurationParameter("pilgrim.test-url")
                                        .orElse(null)),
                        builder -> configure(builder, annotation));
                store.put(scope.getUniqueId(), copy);
            }
            return copy;
        }
    }

    private static void configure(PilgrimBuilder builder, MigratedDatabase annotation) {
        builder.directory(annotation.directory());
        for (Class<? extends Consumer<PilgrimBuilder>> settings : annotation.settings()) {
            ReflectionSupport.newInstance(settings).accept(builder);
        }
    }

    @Override
    public void afterEach(ExtensionContext context) {
        afterAll(context);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        DatabaseCopy copy = context.getStore(COPIES).remove(context.getUniqueId(), DatabaseCopy.class);
        if (copy != null) {
            copy.drop();
        }
    }
}
