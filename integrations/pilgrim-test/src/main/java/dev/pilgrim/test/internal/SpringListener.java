package dev.pilgrim.test.internal;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.support.AbstractTestExecutionListener;

/** Hands the context's database from one test class, or one test, to the next. */
final class SpringListener extends AbstractTestExecutionListener {
    // The claimed databases, by outermost test class. Its nested classes may have contexts of their own.
    private static final Map<Class<?>, Set<ContextDatabase>> CLAIMED = new ConcurrentHashMap<>();

    /** Runs this listener after a dirty context is replaced, and before transactions and {@code @Sql}. */
    @Override
    public int getOrder() {
        return 2050;
    }

    @Override
    public void beforeTestClass(TestContext test) {
        AnnotatedTest annotated = claim(test);
        Class<?> outer = AnnotatedTest.outerOf(test.getTestClass());
        if (annotated != null && annotated.annotation().perTest() && outer != null) {
            databaseOf(test).keepOrRestore(outer);
        }
    }

    /** Claims the database again, since the context may have been replaced after the class started. */
    @Override
    public void beforeTestMethod(TestContext test) {
        AnnotatedTest annotated = claim(test);
        if (annotated != null && annotated.annotation().perTest()) {
            databaseOf(test).startTest(test.getTestClass());
        }
    }

    private static @Nullable AnnotatedTest claim(TestContext test) {
        AnnotatedTest annotated = AnnotatedTest.of(test.getTestClass());
        if (annotated != null) {
            ContextDatabase database = databaseOf(test);
            database.claim(annotated.owner());
            CLAIMED.computeIfAbsent(annotated.owner(), owner -> ConcurrentHashMap.newKeySet())
                    .add(database);
        }
        return annotated;
    }

    @Override
    public void afterTestMethod(TestContext test) {
        if (AnnotatedTest.of(test.getTestClass()) != null && test.hasApplicationContext()) {
            databaseOf(test).endTest();
        }
    }

    @Override
    public void afterTestClass(TestContext test) {
        AnnotatedTest annotated = AnnotatedTest.of(test.getTestClass());
        if (annotated != null) {
            CLAIMED.getOrDefault(annotated.owner(), Set.of())
                    .forEach(database -> database.release(test.getTestClass()));
            CLAIMED.remove(test.getTestClass());
        }
    }

    private static ContextDatabase databaseOf(TestContext test) {
        return test.getApplicationContext().getBean(ContextDatabase.BEAN, ContextDatabase.class);
    }
}
