package dev.pilgrim.release;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The public types outside the internal packages. */
final class JavaApi {
    private JavaApi() {}

    static List<Class<?>> types() {
        return new ClassFileImporter()
                        .withImportOption(location -> !location.matches(
                                Pattern.compile(".*/dev/pilgrim/(.*/)?(internal|cli|commands|testing|release)/.*")))
                        .importPackages("dev.pilgrim")
                        .stream()
                        .<Class<?>>map(JavaClass::reflect)
                        .filter(JavaApi::isPublic)
                        .toList();
    }

    private static boolean isPublic(Class<?> type) {
        return type == null || (Modifier.isPublic(type.getModifiers()) && isPublic(type.getEnclosingClass()));
    }

    static String source(Class<?> type) {
        String module = switch (type.getPackageName()) {
            case "dev.pilgrim.boot" -> "pilgrim-spring-boot-autoconfigure";
            case "dev.pilgrim.flyway" -> "integrations/pilgrim-flyway";
            case "dev.pilgrim.test" -> "integrations/pilgrim-test";
            default -> "pilgrim-core";
        };
        return Project.read(
                module + "/src/main/java/" + type.getNestHost().getName().replace('.', '/') + ".java");
    }

    static Stream<String> signatures(Class<?> type) {
        List<String> lines = new ArrayList<>(List.of(type.toGenericString()));
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .map(Type::getTypeName)
                .filter(name -> !name.startsWith("java.lang.Object") && !type.isEnum())
                .forEach(name -> lines.add("is a " + name));
        Stream.<Executable>concat(Stream.of(type.getDeclaredMethods()), Stream.of(type.getDeclaredConstructors()))
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .forEach(member -> lines.add(member.toGenericString()));
        Stream.of(type.getDeclaredFields())
                .filter(field -> isVisible(field.getModifiers()))
                .forEach(field -> lines.add(field.toGenericString()));
        // One more abstract method would break the users' own classes.
        if (type.isInterface()
                && (type.isMemberClass()
                        || !source(type).replaceAll("\\s*\n \\*", "").contains("Not meant to be implemented"))) {
            lines.add("is implemented by "
                    + Stream.of(type.getMethods())
                            .filter(method -> Modifier.isAbstract(method.getModifiers()))
                            .map(Method::getName)
                            .sorted()
                            .toList());
        }
        return lines.stream()
                .map(line -> type.getName() + ": "
                        + line.replace(type.getName() + ".", "").replace("java.lang.", ""));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
