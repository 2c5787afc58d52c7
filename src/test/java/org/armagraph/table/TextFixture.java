package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.armagraph.BadInputException;
import org.junit.jupiter.api.io.TempDir;

/** Reads small text files without Spark, each both whole and in pieces of a few bytes. */
abstract class TextFixture {
    static final ReadOptions DEFAULTS = ReadOptions.defaults();

    @TempDir
    Path folder;

    static LocalTable read(Object file, ReadOptions options) {
        Path path = LocalTable.INPUTS.resolve(file.toString());
        LocalTable table = LocalTable.read(path, options);
        assertThat(LocalTable.read(path, options, 16)).isEqualTo(table);
        return table;
    }

    static void assertRefused(Object file, ReadOptions options, String... phrases) {
        assertThatThrownBy(() -> read(file, options))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(phrases);
    }

    Path text(String content) throws IOException {
        return Files.writeString(folder.resolve("in.csv"), content);
    }

    static List<String> types(LocalTable table) {
        return table.format().variables().stream()
                .map(variable -> variable.name() + " " + variable.typeName())
                .toList();
    }
}
