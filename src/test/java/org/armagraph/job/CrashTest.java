package org.armagraph.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.spark.sql.Row;
import org.armagraph.ArmagraphException;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Archives;
import org.armagraph.archive.WatchedFileSystem;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stops each kind of writer at each of its file operations. */
class CrashTest {
    private static final List<Row> OLD = Archives.rows(0, 3, 0, 12);
    private static Path twoSegments;

    @TempDir
    Path folder;

    private int copies;

    @BeforeAll
    static void compress(@TempDir Path shared) {
        twoSegments = shared.resolve("old");
        append(twoSegments.toString(), OLD.subList(0, 18));
        append(twoSegments.toString(), OLD.subList(18, 36));
    }

    @AfterEach
    void stopWatching() {
        WatchedFileSystem.watch(WatchedFileSystem.NOTHING);
    }

    private static void append(String location, List<Row> rows) {
        Compress.to(location).maxError(0).appending().run(Archives.table(rows));
    }

    private record Case(Path start, Map<String, Object> before, Map<String, Object> after, Consumer<String> run) {}

    private Case of(String name) {
        List<Row> other = Archives.rows(1, 3, 50, 55);
        List<Row> longer = Archives.rows(0, 3, 0, 15);
        Map<String, Object> old = Archives.cells(OLD);
        return switch (name) {
            case "compress" ->
                new Case(
                        folder.resolve("none"),
                        Map.of(),
                        old,
                        at -> Compress.to(at).maxError(0).run(Archives.table(OLD)));
            case "overwrite" ->
                new Case(
                        twoSegments,
                        old,
                        Archives.cells(other),
                        at -> Compress.to(at).maxError(0).overwriting().run(Archives.table(other)));
            case "append" ->
                new Case(twoSegments, old, Archives.cells(longer), at -> append(at, longer.subList(36, 45)));
            case "replace" -> {
                Map<String, Object> corrected = new TreeMap<>(old);
                corrected.put("3 n1001", 99.5);
                yield new Case(
                        twoSegments,
                        old,
                        corrected,
                        at -> Compress.to(at).replacing().run(Archives.table(Archives.row(3, 1, 99.5))));
            }
            default -> new Case(twoSegments, old, old, at -> Compact.of(at).run(TestSpark.session()));
        };
    }

    private synchronized Path copy(Path from) throws IOException {
        return Archives.copy(from, folder.resolve("copy" + copies++));
    }

    private static String watched(Path archive) {
        return WatchedFileSystem.location(Archives.hadoop(), archive);
    }

    private static Map<String, Object> contents(Path archive) {
        return Archive.find(Archives.hadoop(), archive.toString()) == null ? Map.of() : Archives.decode(archive);
    }

    /** A killed run cleans up nothing, so the folder stays exactly as it was at that operation. */
    @ParameterizedTest
    @ValueSource(strings = {"compress", "overwrite", "append", "replace", "compact"})
    void aKillLeavesAWholeVersionAndARerunSucceeds(String name) throws IOException {
        Case job = of(name);
        Path archive = copy(job.start);
        List<Path> killed = new ArrayList<>();
        WatchedFileSystem.watch((operation, file) -> {
            if (!Set.of("open", "list").contains(operation)) {
                killed.add(copy(archive));
            }
        });
        job.run.accept(watched(archive));
        WatchedFileSystem.watch(WatchedFileSystem.NOTHING);

        assertThat(killed).hasSizeGreaterThan(5);
        for (Path left : killed) {
            Map<String, Object> found = contents(left);
            assertThat(found).isIn(job.before, job.after);
            if (!(name.equals("compress") && found.equals(job.after))) {
                job.run.accept(watched(left));
            }
            assertThat(contents(left)).isEqualTo(job.after);
            assertThat(Compact.of(watched(left))
                            .run(TestSpark.session())
                            .after()
                            .unusedFiles())
                    .isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"compress", "overwrite", "append", "compact"})
    void aFailedOperationLeavesTheOldFilesOrTheNewVersion(String name) throws IOException {
        Case job = of(name);
        AtomicInteger left = new AtomicInteger(-1);
        for (int turn = 0; left.get() < 0; turn++) {
            Path archive = copy(job.start);
            left.set(turn);
            AtomicBoolean committed = new AtomicBoolean();
            WatchedFileSystem.watch((operation, file) -> {
                committed.compareAndSet(false, operation.equals("renamed"));
                if (left.getAndDecrement() == 0) {
                    throw new IOException("the disk failed");
                }
            });
            Throwable failure = catchThrowable(() -> job.run.accept(watched(archive)));
            WatchedFileSystem.watch(WatchedFileSystem.NOTHING);

            if (failure != null) {
                assertThat(failure).isInstanceOf(ArmagraphException.class).hasMessageContaining("the disk failed");
            }
            if (failure == null || committed.get()) {
                assertThat(contents(archive)).isEqualTo(job.after);
            } else {
                assertThat(Archives.files(archive)).as("turn %d", turn).isEqualTo(Archives.files(job.start));
                assertThat(contents(archive)).isEqualTo(job.before);
            }
        }
    }
}
