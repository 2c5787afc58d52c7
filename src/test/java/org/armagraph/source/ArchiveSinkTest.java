package org.armagraph.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Archives;
import org.armagraph.archive.Segment;
import org.armagraph.archive.WatchedFileSystem;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.Compact;
import org.armagraph.job.Compress;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveSinkTest {
    @TempDir
    Path folder;

    @AfterEach
    void stopWatching() {
        WatchedFileSystem.watch(WatchedFileSystem.NOTHING);
    }

    private void deliver(int number, List<Row> rows) throws IOException {
        Path file = Files.createDirectories(folder.resolve("landing")).resolve(number + ".csv");
        Files.write(file, rows.stream().map(row -> row.mkString(",")).toList());
        Files.setLastModifiedTime(file, FileTime.fromMillis(1_700_000_000_000L + 1000L * number));
    }

    private DataStreamWriter<Row> stream() {
        return TestSpark.session()
                .readStream()
                .schema(Archives.LONG_TABLE)
                .option("maxFilesPerTrigger", 1)
                .csv(folder.resolve("landing").toString())
                .writeStream()
                .format("armagraph")
                .option("checkpointLocation", folder.resolve("checkpoint").toString())
                .trigger(Trigger.AvailableNow());
    }

    /** From some file operation on, every one fails, so the run cleans up nothing: that is what a kill leaves. */
    @Test
    void aStreamKilledAtRandomPointsHoldsEachReadingOnceAndStaysSmall() throws Exception {
        int kills = Integer.getInteger("kills", 4);
        int batches = Integer.getInteger("batches", 4);
        for (int batch = 0; batch < batches; batch++) {
            deliver(batch, Archives.rows(0, 8, batch, batch + 1));
        }
        Path archive = folder.resolve("a");
        String location = WatchedFileSystem.location(Archives.hadoop(), archive);
        Random random = new Random(5);
        int killed = 0;
        for (int run = 0; run <= kills; run++) {
            AtomicInteger left = new AtomicInteger(run == kills ? Integer.MAX_VALUE : 5 + random.nextInt(70));
            WatchedFileSystem.watch((operation, name) -> {
                if (left.decrementAndGet() < 0) {
                    throw new IOException("killed");
                }
            });
            try {
                stream().option("maxError", 0).start(location).awaitTermination();
            } catch (StreamingQueryException | RuntimeException e) {
                assertThat(e).hasMessageContaining("killed");
                killed++;
            }
        }
        List<Row> all = Archives.rows(0, 8, 0, batches);
        assertThat(killed).isGreaterThanOrEqualTo(kills - 1);
        assertThat(Archives.decode(archive)).isEqualTo(Archives.cells(all));
        long once = Compress.to(folder.resolve("once").toString())
                .maxError(0)
                .run(Archives.table(all))
                .archive()
                .bytes();
        assertThat(ArchiveInfo.read(Archives.hadoop(), location).bytes()).isLessThan((long) (1.1 * once));
    }

    @Test
    void aStreamToATableTakesTheTablesOptions() throws Exception {
        deliver(0, Archives.rows(0, 2, 0, 2));
        Path archive = folder.resolve("a b");
        TestSpark.session()
                .sql("CREATE TABLE streamed (time BIGINT, node STRING, value DOUBLE) USING armagraph"
                        + " OPTIONS (maxError 0) LOCATION '" + archive + "'");
        try {
            stream().toTable("streamed").awaitTermination();
        } finally {
            TestSpark.session().sql("DROP TABLE streamed");
        }

        assertThat(Archives.decode(archive)).isEqualTo(Archives.cells(Archives.rows(0, 2, 0, 2)));
    }

    /** The first batch lies on whole numbers by chance, and so gets a grid that the others cannot use. */
    @Test
    void aFewReadingsOnAnotherGridAreMergedUnchanged() {
        String archive = folder.resolve("a").toString();
        Compress append = Compress.to(archive).maxError(0.013).appending();
        append.run(Archives.table(Archives.row(0, 0, 1.0), Archives.row(0, 1, 70.0), Archives.row(0, 2, 33.0)));
        append.run(Archives.table(Archives.rows(0, 3, 1, 200)));
        List<Segment> segments =
                Archive.open(Archives.hadoop(), archive).manifest().segments();
        assertThat(Segment.byGrid(segments, variable -> true)).hasSize(2);
        Map<String, Object> before = Archives.decode(archive);

        assertThat(Compact.of(archive).run(TestSpark.session()).after().segments())
                .isOne();

        assertThat(Archives.decode(archive)).isEqualTo(before);
    }

    /** Appends skip readings that they hold already, so the proof needs a batch whose readings are gone. */
    @Test
    void aBatchThatIsRunAgainIsSkipped() throws Exception {
        deliver(0, Archives.rows(0, 2, 0, 2));
        String archive = folder.resolve("a").toString();
        assertThatThrownBy(() -> stream().start(archive)).hasMessageContaining("maxError");
        assertThatThrownBy(() -> stream()
                        .option("maxError", 0)
                        .option("formatVersion", 1)
                        .start(archive))
                .hasMessageContaining("needs format 2");
        stream().option("maxError", 0).start(archive).awaitTermination();
        List<Row> other = Archives.rows(0, 2, 7, 8);
        Compress.to(archive).maxError(0).overwriting().run(Archives.table(other));

        Files.delete(folder.resolve("checkpoint/commits/0"));
        Files.delete(folder.resolve("checkpoint/commits/.0.crc"));
        stream().option("maxError", 0).start(archive).awaitTermination();
        assertThat(folder.resolve("checkpoint/commits/0")).exists();
        assertThat(Archives.decode(archive)).isEqualTo(Archives.cells(other));
    }
}
