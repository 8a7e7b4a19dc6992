package dev.pilgrim.boot.internal;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.DeferredImportSelector;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Starts the application for a build plugin. {@code BuildMain} calls this class by reflection. */
public final class BuildStart {
    private BuildStart() {}

    /**
     * Starts the named application class. With an empty name, only the configuration files say where the database is.
     */
    public static void run(String application) throws ReflectiveOperationException {
        ClassLoader loader = BuildStart.class.getClassLoader();
        // Kotlin compiles a top-level main function into a separate class, whose name ends in Kt.
        for (String name : application.isEmpty() ? List.<String>of() : List.of(application, application + "Kt")) {
            Method main = ClassUtils.isPresent(name, loader)
                    ? ReflectionUtils.findMethod(ClassUtils.forName(name, loader), "main", String[].class)
                    : null;
            if (main != null && Modifier.isStatic(main.getModifiers())) {
                ReflectionUtils.makeAccessible(main);
                main.invoke(null, (Object) new String[0]);
                return;
            }
        }
        SpringApplication.run(application.isEmpty() ? Bare.class : ClassUtils.forName(application, loader));
    }

    /** A minimal application that has only a DataSource and Pilgrim. */
    @Configuration(proxyBeanMethods = false)
    @Import(Parts.class)
    static final class Bare {}

    static final class Parts implements DeferredImportSelector {
        private final Environment environment;

        Parts(Environment environment) {
            this.environment = environment;
        }

        @Override
        public String[] selectImports(AnnotationMetadata importing) {
            Stream<String> dataSource = Stream.of(
                            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
                            "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration")
                    .filter(name -> ClassUtils.isPresent(name, Parts.class.getClassLoader())
                            && environment.containsProperty("spring.datasource.url"));
            return Stream.concat(dataSource, Stream.of("dev.pilgrim.boot.PilgrimAutoConfiguration"))
                    .toArray(String[]::new);
        }
    }
}
