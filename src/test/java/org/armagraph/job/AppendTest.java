package org.armagraph.job;

import static org.armagraph.archive.Archives.cells;
import static org.armagraph.archive.Archives.decode;
import static org.armagraph.archive.Archives.files;
import static org.armagraph.archive.Archives.row;
import static org.armagraph.archive.Archives.rows;
import static org.armagraph.archive.Archives.table;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.armagraph.BadInputException;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Archives;
import org.armagraph.archive.BlockRef;
import org.armagraph.codec.Effort;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AppendTest {
    private static final double BOUND = 0.1;

    private Path archive;
    private Compress append;

    @BeforeEach
    void start(@TempDir Path folder) {
        archive = folder.resolve("a");
        append = Compress.to(archive.toString()).maxError(BOUND).appending();
    }

    private ArchiveInfo compact() {
        return Compact.of(archive.toString()).run(TestSpark.session()).after();
    }

    private void assertHolds(Map<String, Object> expected) {
        Map<String, Object> stored = decode(archive);
        assertThat(stored.keySet()).isEqualTo(expected.keySet());
        expected.forEach((cell, value) -> {
            if (value instanceof Double reading && Double.isFinite(reading)) {
                assertThat((Double) stored.get(cell)).as(cell).isCloseTo(reading, within(BOUND));
            } else {
                assertThat(stored.get(cell)).as(cell).isEqualTo(value);
            }
        });
    }

    @Test
    void aNewSpanRewritesNothingAndARepeatChangesNothing() {
        append.run(table(rows(0, 4, 0, 24)));
        List<String> first = files(archive);
        Compress.Result result = append.run(table(rows(1, 6, 24, 48)));
        assertThat(result.added()).isEqualTo(120);
        assertThat(result.archive().nodes()).isEqualTo(6);
        assertThat(result.archive().steps()).isEqualTo(48);
        List<String> second = files(archive);
        assertThat(second)
                .containsAll(
                        first.stream().filter(name -> name.endsWith(".parquet")).toList());

        assertThat(append.run(table(rows(1, 6, 24, 48))).committed()).isFalse();
        assertThat(files(archive)).isEqualTo(second);
        assertThat(Verify.of(archive.toString())
                        .partial()
                        .against(table(rows(0, 4, 0, 24)))
                        .compared())
                .isEqualTo(96);
    }

    @Test
    void aConflictIsRefusedUnlessItIsToReplace() {
        append.run(table(row(1, 0, 5.0), row(2, 0, null), row(3, 0, Double.NaN), row(4, 0, 7.0)));
        List<String> before = files(archive);
        Dataset<Row> late = table(row(1, 0, 6.0), row(2, 0, 2.0), row(3, 0, 3.0), row(4, 0, null));
        assertThatThrownBy(() -> append.run(late))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("node 'n1000' at 1 is 6.0", "--replace");
        assertThat(files(archive)).isEqualTo(before);

        Compress.Result result = append.replacing().run(late);
        assertThat(result.replaced()).isEqualTo(2);
        assertHolds(Map.of("1 n1000", 6.0, "2 n1000", 2.0, "3 n1000", 3.0, "4 n1000", 7.0));
    }

    @Test
    void aLateReadingRewritesOnlyItsBlock() {
        Dataset<Row> wide = TestSpark.session()
                .range(4500 * 3)
                .selectExpr("id % 3 time", "concat('n', 1000 + id div 3) node", "if(id = 4, null, sin(id)) value");
        append.effort(Effort.FAST).run(wide);
        Map<String, Object> before = decode(archive);
        List<BlockRef> old =
                Archive.open(Archives.hadoop(), archive.toString()).manifest().blocks();

        ArchiveInfo info = append.run(table(row(1, 1, 1234.567), row(2, 4400, Math.sin(13_202))))
                .archive();
        assertThat(info.segments()).isOne();
        assertThat(info.steps()).isEqualTo(3);
        assertThat(Archive.open(Archives.hadoop(), archive.toString()).manifest().blocks().stream()
                        .map(BlockRef::file))
                .hasSize(3)
                .filteredOn(file -> old.stream().noneMatch(ref -> ref.file().equals(file)))
                .hasSize(1);
        Map<String, Object> after = decode(archive);
        assertThat((Double) after.put("1 n1001", null)).isCloseTo(1234.567, within(BOUND));
        assertThat(after).isEqualTo(before);
        assertThat(compact().unusedFiles()).isZero();
    }

    /** Overlapping, late, back-filled and repeated batches of changing nodes, against a plain map. */
    @Test
    void anyHistoryOfAppendsHoldsWhatAMapWould() {
        Random random = new Random(5);
        Map<String, Object> expected = new HashMap<>();
        Map<String, Object> settled = new HashMap<>();
        for (int batch = 0; batch < 9; batch++) {
            int start = random.nextInt(60);
            int node = random.nextInt(5);
            List<Row> rows = new ArrayList<>();
            for (Row row : rows(node, node + 3, start, start + 2 + random.nextInt(20))) {
                int luck = random.nextInt(10);
                if (luck > 2) {
                    rows.add(luck == 3 ? RowFactory.create(row.get(0), row.get(1), null) : row);
                }
            }
            ArchiveInfo info = append.run(table(rows)).archive();
            info = batch % 4 == 3 ? compact() : info;
            cells(rows).forEach((cell, value) -> expected.put(cell, value == null ? expected.get(cell) : value));

            assertHolds(expected);
            assertThat(info.steps())
                    .isEqualTo(expected.keySet().stream()
                            .map(cell -> cell.split(" ", -1)[0])
                            .distinct()
                            .count());
            assertThat(decode(archive)).as("no reading moves again").containsAllEntriesOf(settled);
            settled.putAll(decode(archive));
            settled.values().removeIf(value -> value == null);
        }
    }

    @Test
    void aMonthOfDaysCompactsToTheSizeOfOneRun() {
        List<Row> places = IntStream.range(0, 40)
                .mapToObj(node -> RowFactory.create(Archives.id(node), node % 7 * 1.0, node * 0.3))
                .toList();
        Network network = Network.ofNodes(
                TestSpark.session().createDataFrame(places, StructType.fromDDL("node STRING, x DOUBLE, y DOUBLE")));
        append.network(network).run(table(rows(0, 40, 0, 24)));
        for (int day = 1; day < 30; day++) {
            append.effort(day < 29 ? Effort.FAST : Effort.DEFAULT).run(table(rows(0, 40, 24L * day, 24L * day + 24)));
        }
        Map<String, Object> before = decode(archive);
        ArchiveInfo compacted = compact();
        ArchiveInfo atOnce = Compress.to(archive + "-once")
                .maxError(BOUND)
                .network(network)
                .run(table(rows(0, 40, 0, 720)))
                .archive();

        assertThat(decode(archive)).isEqualTo(before);
        assertThat(compacted.segments()).isOne();
        assertThat(compacted.graph()).isEqualTo("6 nearest neighbours, undirected");
        assertThat((double) compacted.bytes()).isLessThan(1.05 * atOnce.bytes());
        assertThat(compact().version()).isEqualTo(compacted.version());
    }

    @Test
    void aNewGraphKeepsWhatWasKnownOfRetiredNodes() {
        StructType schema = StructType.fromDDL("src STRING, dst STRING");
        Network first = Network.ofEdges(
                TestSpark.session().createDataFrame(List.of(RowFactory.create("n1000", "n1001")), schema));
        Network second = Network.ofEdges(
                TestSpark.session().createDataFrame(List.of(RowFactory.create("n1001", "n1002")), schema));
        append.network(first).run(table(rows(0, 2, 0, 5)));
        append.network(second).run(table(rows(1, 3, 5, 10)));
        assertThat(Archive.open(Archives.hadoop(), archive.toString())
                        .graph()
                        .graph()
                        .adjacency()
                        .toDense())
                .isDeepEqualTo(new double[][] {{0, 1, 0}, {1, 0, 1}, {0, 1, 0}});
    }

    @Test
    void compactionKeepsOddIdsAndStepsThatLookLikeDates() {
        Dataset<Row> wide = TestSpark.session()
                .range(20_240_101, 20_240_105)
                .selectExpr("id AS t", "1d * id AS NA", "2d AS ` x`", "3d AS `007`", "4d AS `7`", "5d AS `time`");
        Compress lossless = append.maxError(0).reading(ReadOptions.defaults().timeColumn("t"));
        lossless.run(wide.where("t < 20240103"));
        lossless.run(wide.where("t >= 20240103"));
        Map<String, Object> before = decode(archive);
        assertThat(compact().segments()).isOne();
        assertThat(decode(archive)).hasSize(20).isEqualTo(before);
    }

    @Test
    void anotherValueTypeJoinsOnlyIfNoReadingChanges() {
        append.run(table(row(1, 0, 5.0)).selectExpr("time", "node", "cast(value AS int) value"));
        append.run(table(row(2, 0, 6.0)));
        assertThatThrownBy(() -> append.run(table(row(3, 0, 6.5))))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("6.5", "int");
        assertThat(Decompress.of(archive.toString()).read(TestSpark.session()).collectAsList())
                .containsExactlyInAnyOrder(RowFactory.create(1L, "n1000", 5), RowFactory.create(2L, "n1000", 6));
    }

    @Test
    void theBoundTheCodecAndTheClockCannotChange() {
        append.run(table(row(1, 0, 5.0)));
        Dataset<Row> next = table(row(2, 0, 6.0));
        assertThatThrownBy(() -> append.maxError(0.2).run(next)).hasMessageContaining("the bound 0.1");
        assertThatThrownBy(() -> append.codec("spectral").run(next)).hasMessageContaining("joint codec");
        assertThatThrownBy(() -> append.run(next.selectExpr("date'2024-01-01' time", "node", "value")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("dates", "integer steps");
    }
}
