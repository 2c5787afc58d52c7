package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.armagraph.Internal;
import org.armagraph.PublicApi;
import org.junit.jupiter.api.Test;

/** Holds the promise that released classes, methods and flags stay. */
class PublicSurfaceTest {
    private static final List<Class<?>> API = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("org.armagraph").stream()
                    .<Class<?>>map(JavaClass::reflect)
                    .filter(PublicSurfaceTest::isApi)
                    .toList();

    private static boolean isApi(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && !type.isAnnotationPresent(Internal.class)
                && (type.isAnnotationPresent(PublicApi.class)
                        || (type.isMemberClass() && isApi(type.getDeclaringClass())));
    }

    private static Stream<String> members() {
        return API.stream()
                .flatMap(type ->
                        Stream.of(type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields()))
                .flatMap(Stream::<Member>of)
                .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
                .filter(member -> !((AnnotatedElement) member).isAnnotationPresent(Internal.class))
                .filter(member -> !List.of("equals", "hashCode", "toString", "values", "valueOf")
                                .contains(member.getName())
                        || !member.getDeclaringClass().isEnum())
                .filter(member -> !List.of("equals", "hashCode", "toString").contains(member.getName()))
                .map(member -> member instanceof Executable callable
                        ? callable.toGenericString()
                        : ((Field) member).toGenericString());
    }

    @Test
    void theApiNamesNoInternalType() {
        List<String> names = API.stream().map(Class::getName).toList();
        assertThat(members()
                        .filter(member -> Pattern.compile("org\\.armagraph(\\.[a-z]+)*\\.[A-Z][\\w$]*")
                                .matcher(member)
                                .results()
                                .anyMatch(type -> !names.contains(type.group()))))
                .isEmpty();
    }

    /** After a deliberate addition, copy the written file over the stored one. A line never leaves it. */
    @Test
    void theSurfaceIsTheRecordedOne() throws IOException {
        Stream<String> flags = Main.parser().getSubcommands().entrySet().stream()
                .flatMap(command -> command.getValue().getCommandSpec().options().stream()
                        .map(option -> command.getKey() + " " + option.longestName()));
        List<String> surface = Stream.concat(
                        flags,
                        Stream.concat(API.stream().map(Class::getName), members())
                                .map(member ->
                                        member.replaceAll("^public |org\\.armagraph\\.|java\\.(lang|util)\\.", "")))
                .sorted()
                .toList();
        Files.write(Path.of("target/public-surface.txt"), surface);
        assertThat(surface)
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(Path.of("src/test/resources/public-surface.txt")));
    }
}
