package org.armagraph.table;

import static org.apache.spark.sql.functions.rand;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.armagraph.BadInputException;
import org.armagraph.SharedData;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.table.read.Signals;
import org.armagraph.table.read.TablePreview;
import org.armagraph.table.rows.Spans;
import org.armagraph.table.write.BlockTable;
import org.junit.jupiter.api.Test;
import scala.Tuple2;

class SignalsTest extends SignalsFixture {
    private static List<String> cells(Signals signals, List<int[]> tiles, Spans spans) {
        List<String> cells = new ArrayList<>();
        for (Tuple2<BlockKey, Block> entry : signals.blocks(tiles, spans).collect()) {
            Block block = entry._2();
            cells.add(entry._1() + " " + Arrays.toString(block.times()) + Arrays.toString(block.states())
                    + Arrays.toString(block.values()));
        }
        return cells;
    }

    @Test
    void realWideFileComesBackAsItWas() throws IOException {
        Path file = SharedData.signalsFile("aqi36");
        Signals signals = Signals.read(spark, file.toString(), DEFAULTS);
        double[] finite = Arrays.stream(SharedData.snapshots("aqi36"))
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        assertThat(signals.steps()).isEqualTo(8759);
        assertThat(signals.readings()).isEqualTo(finite.length);
        assertThat(List.of(signals.min(), signals.max())).containsExactly(finite[0], finite[finite.length - 1]);
        assertThat(asCsv(signals).lines().toList()).isEqualTo(Files.readAllLines(file));
    }

    @Test
    void moleneAsPublishedGivesTheCleanReadings() throws IOException {
        Path raw = SharedData.path("molene-raw");
        Files.copy(raw.resolve("weather_stations.csv"), folder.resolve("weather_stations.csv"));
        Path tar = Files.copy(raw.resolve("RADOMEH.tar.gz"), folder.resolve("RADOMEH.tar.gz"));
        try (var in = new TarArchiveInputStream(new GzipCompressorInputStream(Files.newInputStream(tar)))) {
            for (TarArchiveEntry entry; (entry = in.getNextEntry()) != null; ) {
                Files.copy(in, folder.resolve(Path.of(entry.getName()).getFileName()));
            }
        }
        ReadOptions options =
                DEFAULTS.timeColumn("date").nodeColumn("numer_sta").valueColumn("t");
        List<String[]> positions = SharedData.rows(SharedData.path("molene/nodes.csv"));
        List<String> ids = positions.stream().skip(1).map(row -> row[0]).toList();
        try (Signals signals = Signals.read(spark, folder.toString(), options)) {
            assertThat(signals.notes().get(0)).contains("55 files", "readme_radomeh.txt", "footer 'EOF'");
            assertThat(signals.clocks()).hasSize(1);
            int[] tile = ids.stream().mapToInt(signals.nodes()::indexOf).toArray();
            Block block =
                    signals.blocks(List.of(tile), signals.spans(1000)).first()._2();
            double[][] celsius = SharedData.snapshots("molene");
            assertThat(signals.format().timeType().format(block.times()[743])).isEqualTo("2014-01-31T23:00:00");
            for (int step = 0; step < celsius.length; step++) {
                for (int node = 0; node < tile.length; node++) {
                    assertThat(block.value(block.cell(node, step)) - 273.15)
                            .isCloseTo(celsius[step][node], within(1e-9));
                }
            }
            Network stations = Network.read(new Configuration(), folder + "/weather_stations.csv", null, options);
            assertThat(stations.align(signals.nodes()).notInGraph()).hasSize(9).contains("29058003");
            double[][] read = stations.align(ids).axes();
            for (int node = 0; node < ids.size(); node++) {
                assertThat(read[1][node]).isCloseTo(Double.parseDouble(positions.get(node + 1)[1]), within(1e-6));
                assertThat(read[0][node]).isCloseTo(Double.parseDouble(positions.get(node + 1)[2]), within(1e-6));
            }
        }
    }

    @Test
    void blocksDoNotDependOnPartitionsOrRowOrder() {
        Dataset<Row> rows = spark.range(200_000)
                .where("hash(id) % 9 != 0")
                .selectExpr("concat('n', id % 20) AS node", "id DIV 20 * 3 AS time", "'x' AS unit", "sin(id) AS value");
        List<int[]> tiles =
                List.of(new int[] {19, 3, -1, 0}, IntStream.range(4, 19).toArray());
        try (Signals sorted = Signals.of(rows.coalesce(1), DEFAULTS);
                Signals mixed =
                        Signals.of(rows.union(rows.limit(50)).repartition(7).sortWithinPartitions(rand(1)), DEFAULTS)) {
            assertThat(mixed.nodes()).isEqualTo(sorted.nodes()).startsWith("n0", "n1", "n2");
            Spans spans = sorted.spans(3000);
            assertThat(IntStream.range(0, spans.count()).mapToLong(spans::start))
                    .containsExactly(0L, 7500L, 15_000L, 22_500L);
            List<String> all = cells(sorted, tiles, spans);
            assertThat(all).hasSize(8).isEqualTo(cells(mixed, tiles, mixed.spans(3000)));
            assertThat(cells(mixed, tiles, spans.only(2))).isEqualTo(all.subList(4, 6));
            Block block = mixed.blocks(tiles, Spans.startingAt(30, 33).only(0))
                    .first()
                    ._2();
            assertThat(block.times()).containsExactly(30);
            assertThat(block.values()[0]).isCloseTo(Math.sin(219), within(1e-15));
            assertThat(block.states()[2]).isEqualTo(Block.ABSENT);
        }
    }

    @Test
    void typesSurviveParquetAndDataFrames() {
        List<String[]> selections = List.of(
                new String[] {
                    "timestamp_micros(id DIV 3 * 1234567 - 3000000000000000) AS ts",
                    "int(id % 3) AS sensor",
                    "float(id / 7) AS `a.b`"
                },
                new String[] {
                    "9007199254740993 * (id - 9) AS value", "date_from_unix_date(int(id DIV 3)) AS date", "id % 3 AS id"
                },
                new String[] {
                    "cast(id / 7 AS decimal(30, 25)) AS x",
                    "int(id) AS step",
                    "cast(if(id = 2, null, id / 3) AS decimal(30, 25)) AS `y z`"
                },
                new String[] {
                    "timestamp_ntz '2020-01-01 00:00' + make_dt_interval(0, int(id)) AS time",
                    "cast(id / 3 AS decimal(6, 2)) AS a"
                });
        for (String[] selection : selections) {
            Dataset<Row> rows = spark.range(0, 30, 1, 1).selectExpr(selection);
            String out = folder.resolve("typed").toString();
            try (Signals signals = Signals.of(rows, DEFAULTS)) {
                table(signals, signals.format(), 2, 4).write(Destination.of(out).overwriting());
                assertThat(TableFormatJson.read(TableFormatJson.write(signals.format())))
                        .isEqualTo(signals.format());
            }
            try (Signals again = Signals.read(spark, out, DEFAULTS)) {
                List<Row> expected = rows.collectAsList();
                for (Dataset<Row> back : List.of(
                        spark.read().parquet(out),
                        table(again, again.format(), 3, 100).toDataFrame())) {
                    assertThat(back.schema().catalogString())
                            .isEqualTo(rows.schema().catalogString());
                    assertThat(back.collectAsList()).containsExactlyInAnyOrderElementsOf(expected);
                }
            }
        }
    }

    @Test
    void oddIdsAndValuesRoundTripThroughCsv() throws IOException {
        String text = """
                time,node,value
                1,"#7",2.0E23
                1,'=1+1,-0
                1,''@x,NaN
                1,-5,-Infinity
                1,"a,""b""
                c",
                2,001,0.00001
                2,1,4.9E-324
                """;
        assertThat(asCsv(csv(text, DEFAULTS)).lines())
                .containsExactlyInAnyOrderElementsOf(text.lines().toList());
    }

    @Test
    void networksComeFromDataFramesToo() {
        Dataset<Row> nodes = spark.sql("VALUES (7, 0.0, 1.234), (8, 1.0, 0.0), (9, 5.0, 0.0) AS t(id, x, y)");
        Dataset<Row> edges = spark.sql("VALUES (7, 9, 1.234D) AS t(src, dst, weight)");
        assertThat(Network.ofNodes(nodes).neighbors(1).graph().edges()).isEqualTo(2);
        Network both = Network.of(nodes, edges);
        assertThat(both.ids()).containsExactly("7", "8", "9");
        assertThat(both.graph().adjacency().entry(0, 2)).isEqualTo(1.234);
    }

    @Test
    void nanosecondsAreKept() throws IOException {
        String text = "time,a\n2020-01-01T00:00:00.000000001Z,1\n2020-01-01T00:00:00.000000002Z,1\n";
        String out = folder.resolve("nanos").toString();
        try (Signals signals = csv(text, DEFAULTS)) {
            table(signals, signals.format(), 1, 1).write(Destination.of(out));
        }
        assertThat(asCsv(Signals.read(spark, out, DEFAULTS))).isEqualTo(text);
    }

    @Test
    void twentyThousandColumnsGoThroughCsvAndParquet() throws IOException {
        String text = IntStream.range(-1, 3)
                .mapToObj(row -> IntStream.range(0, 20_000)
                        .mapToObj(node -> row < 0 ? "s." + (20_000 - node) : String.valueOf(node * row))
                        .collect(Collectors.joining(",", row < 0 ? "time," : row + ",", "\n")))
                .collect(Collectors.joining());
        String out = folder.resolve("wide").toString();
        try (Signals signals = csv(text, DEFAULTS)) {
            table(signals, signals.format(), 3000, 100).write(Destination.of(out));
        }
        assertThat(asCsv(Signals.read(spark, out, DEFAULTS))).isEqualTo(text);
    }

    @Test
    void outputsAreReplacedOnlyOnRequestAndOnlyIfTheyAreTables() throws IOException {
        Path kept = Files.writeString(folder.resolve("kept.csv"), "mine");
        assertThatThrownBy(() -> Destination.of(kept.toString()).check(spark)).hasMessageContaining("--overwrite");
        assertThatThrownBy(() -> Destination.of(folder.toString()).overwriting().check(spark))
                .hasMessageContaining("holds 'kept.csv'");
        assertThat(kept).hasContent("mine");
    }

    @Test
    void theFingerprintKnowsWhichNodeAReadingBelongsTo() throws IOException {
        List<Long> prints = new ArrayList<>();
        for (String rows : List.of("1,a,5\n1,b,6\n", "1,b,6\n1,a,5\n", "1,a,6\n1,b,5\n")) {
            try (Signals signals = csv("time,node,value\n" + rows, DEFAULTS)) {
                prints.add(signals.fingerprint());
            }
        }
        assertThat(prints.get(0)).isEqualTo(prints.get(1)).isNotEqualTo(prints.get(2));
    }

    @Test
    void catalogTablesAndPartitionedFoldersWork() throws IOException {
        String name = "t" + Long.toHexString(System.nanoTime());
        String text = "time,node,value\n2020-01-01,a:b,1.5\n2020-01-01,c,\n2020-01-02,c,3\n";
        try (Signals signals = csv(text, DEFAULTS)) {
            BlockTable table = table(signals, signals.format(), 1, 1);
            table.write(Destination.of("table:" + name));
            assertThatThrownBy(() -> table.write(Destination.of("table:" + name)))
                    .hasMessageContaining("--overwrite");
            table.write(Destination.of("table:" + name).overwriting());
            assertThat(TablePreview.ofTable(spark, "table:" + name, DEFAULTS).firstValues())
                    .contains(List.of("2020-01-02", "c", "value", "3"));
            assertThat(asCsv(Signals.read(spark, "table:" + name, DEFAULTS))).isEqualTo(text);
            spark.table(name).write().partitionBy("time", "node").parquet(folder + "/parts");
            assertThat(asCsv(Signals.read(spark, folder + "/parts", DEFAULTS)))
                    .isEqualTo("value,time,node\n1.5,2020-01-01,a:b\n,2020-01-01,c\n3,2020-01-02,c\n");
        } finally {
            spark.sql("DROP TABLE IF EXISTS " + name);
        }
        assertThatThrownBy(() -> Signals.read(spark, "table:" + name, DEFAULTS)).isInstanceOf(BadInputException.class);
    }

    @Test
    void everyTypeOfVariableComesFromParquetOrcAndDataFrames() {
        Dataset<Row> rows = spark.range(0, 6, 1, 1)
                .selectExpr(
                        "if(id = 1, null, repeat('é', int(id))) AS sky",
                        "id DIV 2 AS time",
                        "id > 2 AS ok",
                        "int(id % 2) AS station",
                        "float(id / 3) AS t",
                        "date_from_unix_date(int(id)) AS serviced",
                        "timestamp_micros(id * 1234567891) AS seen",
                        "timestamp_ntz '2024-01-01 06:00' AS due",
                        "cast(id / 7 AS decimal(30, 25)) AS exact");
        String stored = folder + "/typed";
        rows.selectExpr("*", "array(1) AS list").write().parquet(stored);
        rows.selectExpr("*", "array(1) AS list").write().orc(stored + "-orc");
        ReadOptions options = DEFAULTS.timeColumn("time");
        for (ReadOptions each : List.of(options, options.where("ok", "true").where("ok", "false"))) {
            for (Signals signals : List.of(
                    Signals.read(spark, stored, each),
                    Signals.read(spark, stored + "-orc", each),
                    Signals.of(spark.read().parquet(stored), each))) {
                try (signals) {
                    Dataset<Row> back = table(signals, signals.format(), 2, 2).toDataFrame();
                    assertThat(back.schema().catalogString())
                            .isEqualTo(rows.schema().catalogString());
                    assertThat(back.collectAsList()).containsExactlyInAnyOrderElementsOf(rows.collectAsList());
                    assertThat(signals.notes().toString()).contains("not stored: 'list'");
                }
            }
        }
    }

    @Test
    void aPartitionThatComesOutOtherwiseWhenReadAgainIsRefused() {
        Dataset<Row> unstable =
                spark.range(0, 3, 1, 1).selectExpr("id AS time", "double(reflect('java.lang.Math', 'random')) AS a");
        Signals signals = Signals.of(unstable, DEFAULTS);
        // As the loss of an executor does, this drops the chunks from the disk.
        signals.close();
        assertThatThrownBy(() -> asCsv(signals)).hasMessageContaining("changed while it was being read");
    }
}
