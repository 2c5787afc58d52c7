package org.armagraph.job;

import static org.armagraph.archive.Archives.decode;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.armagraph.TestSpark;
import org.armagraph.codec.QuantizerMode;
import org.armagraph.table.ReadOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Values that were quantised inside the prediction loop stay as they are, and stay small. */
class CoarseArchiveTest {
    private static final double BOUND = 0.5;
    private static final String LATE = "node = 'n1037' AND time = 101";

    /** Smooth waves over a square of 100 nodes. */
    private static Dataset<Row> table(int from, int to) {
        String value = IntStream.rangeClosed(1, 9)
                .mapToObj(k -> "sin(id div 100 * " + k + " / 47D + id % 10 * " + (k * 5 % 9 - 4)
                        + " / 31D + id div 10 % 10 * " + (k * 7 % 9 - 4) + " / 29D + " + k * k + ")")
                .collect(Collectors.joining(" + "));
        return TestSpark.session()
                .range(100L * from, 100L * to)
                .selectExpr("id div 100 time", "concat('n', 1000 + id % 100) node", value + " value");
    }

    @Test
    void neitherPartitionsNorAppendsNorUpkeepChangeAValue(@TempDir Path folder) {
        Path archive = folder.resolve("a");
        Compress append = Compress.to(archive.toString()).maxError(BOUND).appending();
        Dataset<Row> first = table(0, 300).where("NOT (" + LATE + ")");
        long bytes = append.run(first).archive().payloadBytes();
        Map<String, Object> restored = decode(archive);
        Compress other =
                Compress.to(folder.resolve("b").toString()).maxError(BOUND).overwriting();

        other.run(first.repartition(3).sortWithinPartitions("value"));
        assertThat(decode(folder.resolve("b"))).isEqualTo(restored);
        assertThat(other.quantizer(QuantizerMode.GRID).run(first).archive().payloadBytes())
                .isGreaterThan(bytes * 5 / 4);

        assertThat(append.run(table(0, 300).where(LATE)).archive().payloadBytes())
                .isLessThan(bytes + 100);
        append.run(table(300, 600));
        long compacted =
                Compact.of(archive.toString()).run(TestSpark.session()).after().payloadBytes();

        assertThat(compacted).isLessThan(3 * bytes);
        assertThat(decode(archive).entrySet().containsAll(restored.entrySet())).isTrue();
        assertThat(Verify.of(archive.toString()).against(table(0, 600)).largestError())
                .isLessThanOrEqualTo(BOUND);

        Delete.Result deleted =
                Delete.of(archive.toString()).select(List.of("n1055")).run(TestSpark.session());
        Map<String, Object> left = decode(archive);
        restored.keySet().removeIf(cell -> cell.endsWith("n1055"));

        assertThat(deleted.deleted()).isEqualTo(600);
        assertThat(deleted.archive().payloadBytes()).isLessThan(4 * compacted);
        assertThat(left.size()).isEqualTo(99 * 600);
        assertThat(left.entrySet().containsAll(restored.entrySet())).isTrue();
    }

    @Test
    void aSpanThatGainsOrLosesTimesNodesOrVariablesStaysSmall(@TempDir Path folder) {
        Path archive = folder.resolve("a");
        ReadOptions all =
                ReadOptions.defaults().timeColumn("time").nodeColumn("node").valueColumn("all");
        Dataset<Row> whole = table(0, 1200).selectExpr("*", "node AS site").cache();
        Dataset<Row> first = whole.where("time <> 300 AND node <> 'n1099'").selectExpr("*", "2 * value + 1 AS other");
        Compress append = Compress.to(archive.toString()).reading(all).appending();
        long bytes = append.maxError("value", BOUND)
                .maxError("other", 2 * BOUND)
                .run(first)
                .archive()
                .payloadBytes();
        Dataset<Row> before = rows(archive).drop("site").cache();
        before.count();

        long grown = append.run(whole.selectExpr("*", "time < 500 AS early"))
                .archive()
                .payloadBytes();

        assertThat(grown).isLessThan(bytes * 5 / 4);
        long cut = Delete.of(archive.toString())
                .to("599")
                .run(TestSpark.session())
                .archive()
                .payloadBytes();

        assertThat(cut).isLessThan(grown * 5 / 4);
        Dataset<Row> after = rows(archive).drop("site", "early");
        assertThat(after.count()).isEqualTo(100 * 600);
        assertThat(before.where("time >= 600").except(after).count()).isZero();
    }

    @Test
    void aSpanOfSeveralClocksStaysSmallWhenItGainsOrLosesATime(@TempDir Path folder) {
        Path archive = folder.resolve("a");
        Compress append = Compress.to(archive.toString()).maxError(BOUND).appending();
        Dataset<Row> clocks = table(0, 200)
                .selectExpr("*", "explode(array(0, 3, 5)) AS phase")
                .selectExpr("10 * time + phase AS time", "concat(node, '-', phase) node", "value");
        long bytes = append.run(clocks.where("time <> 1003")).archive().payloadBytes();
        Map<String, Object> restored = decode(archive);

        assertThat(append.run(clocks.where("time = 1003")).archive().payloadBytes())
                .isLessThan(2 * bytes);
        Delete.Result deleted =
                Delete.of(archive.toString()).from("1003").to("1003").run(TestSpark.session());

        assertThat(deleted.archive().payloadBytes()).isLessThan(2 * bytes);
        assertThat(decode(archive).equals(restored)).isTrue();
    }

    @Test
    void aLateReadingOfAWiderTypeKeepsItsBound(@TempDir Path folder) throws IOException {
        Path archive = folder.resolve("a");
        String header = "time,node,value,other\n";
        String rows = table(0, 200)
                .where("NOT (" + LATE + ")")
                .selectExpr("concat_ws(',', time, node, bigint(1000 * value), 1)")
                .collectAsList()
                .stream()
                .map(row -> row.getString(0))
                .collect(Collectors.joining("\n"));
        Compress append = Compress.to(archive.toString())
                .reading(ReadOptions.defaults().valueColumn("all"))
                .appending();
        append.maxError("value", 500)
                .run(
                        TestSpark.session(),
                        Files.writeString(folder.resolve("first.csv"), header + rows)
                                .toString());
        List<Row> before =
                rows(archive).selectExpr("time", "node", "double(value)").collectAsList();
        append.run(
                TestSpark.session(),
                Files.writeString(folder.resolve("late.csv"), header + "101,n1037,1.5e300,1")
                        .toString());

        assertThat(rows(archive).where(LATE).first().<Double>getAs("value")).isEqualTo(1.5e300);
        assertThat(new HashSet<>(rows(archive).select("time", "node", "value").collectAsList()).containsAll(before))
                .isTrue();
    }

    private static Dataset<Row> rows(Path archive) {
        return Decompress.of(archive.toString()).read(TestSpark.session());
    }
}
