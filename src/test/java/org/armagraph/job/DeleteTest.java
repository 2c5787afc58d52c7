package org.armagraph.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archive;
import org.armagraph.archive.Archives;
import org.armagraph.archive.BlockRef;
import org.armagraph.cli.Cli;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeleteTest {
    private static final SparkSession SPARK = TestSpark.session();
    private Path folder;
    private String path;
    private Map<String, Object> expected;

    /** Two segments, one of which has two spans in one file and a block that a late reading has replaced. */
    @BeforeEach
    void compress(@TempDir Path temporary) {
        folder = temporary.resolve("a");
        path = folder.toString();
        Compress append = Compress.to(path).maxError(0.05).appending();
        append.run(Archives.table(Archives.rows(0, 4, 20, 30)));
        append.run(Archives.table(Archives.rows(0, 4, 0, 50)));
        append.replacing().run(Archives.table(Archives.row(3, 1, 99.0)));
        expected = Archives.decode(path);
    }

    private void assertGone(Predicate<String> cell) {
        expected.keySet().removeIf(cell);
        assertThat(Archives.decode(path)).isEqualTo(expected);
        ArchiveInfo info = Verify.of(path).run(SPARK);
        assertThat(info.steps())
                .isEqualTo(expected.keySet().stream()
                        .map(DeleteTest::time)
                        .distinct()
                        .count());
    }

    private static int time(String cell) {
        return Integer.parseInt(cell.substring(0, cell.indexOf(' ')));
    }

    /** Every row of every blocks file on the disk is a block of the newest version. */
    private void assertNothingElseIsOnDisk() {
        Compact.of(path).run(SPARK);
        List<BlockRef> blocks = Archive.open(Archives.hadoop(), path).manifest().blocks();
        assertThat(SPARK.read().parquet(path + "/blocks-*").count()).isEqualTo(blocks.size());
        assertThat(History.read(Archives.hadoop(), path)).hasSize(1);
    }

    @Test
    void timesAndNodesGoAndNothingElseChanges() {
        Delete.Result whole = Delete.of(path).from("30").run(SPARK);
        assertThat(whole.deleted()).isEqualTo(80);
        assertGone(cell -> time(cell) >= 30);
        assertThat(Archive.open(Archives.hadoop(), path).manifest().segments())
                .allSatisfy(segment -> assertThat(segment.files().stream()
                                .mapToLong(file -> file.rows())
                                .sum())
                        .isEqualTo(segment.blocks().count()));

        Cli.run("delete", "--input", path, "--from", 15, "--to", 22).succeeded();
        assertGone(cell -> time(cell) >= 15 && time(cell) <= 22);
        Cli.run("delete", "--input", path, "--select", "n1001,n1003", "--to", 25)
                .succeeded();
        assertGone(cell -> time(cell) <= 25 && (cell.endsWith("n1001") || cell.endsWith("n1003")));
        assertThat(Delete.of(path).from("16").to("21").run(SPARK).committed()).isFalse();

        assertThat(Decompress.of(path).versionAsOf(3).read(SPARK).count()).isEqualTo(200);
        assertNothingElseIsOnDisk();
        assertGone(cell -> false);
        Cli.run("decompress", "--input", path, "--version-as-of", 3, "--output", folder.resolveSibling("x.csv"))
                .failed(2, "no version 3");
        Cli.run("delete", "--input", path).failed(2, "--from, --to or --select");
        Cli.run("delete", "--input", path, "--select", "n9").failed(2, "no node 'n9'");
    }

    @Test
    void sqlDeletesWhatItCanExactlyAndAnEmptiedArchiveFillsAgain() {
        SPARK.sql("CREATE TABLE erased USING armagraph LOCATION '" + path + "'");
        try {
            SPARK.sql("DELETE FROM erased WHERE node IN ('n1000', 'n1002') AND time > 44");
            assertGone(cell -> time(cell) > 44 && (cell.endsWith("n1000") || cell.endsWith("n1002")));
            for (String inexact : List.of("value > 12", "time < 3 OR time > 40", "time IN (1, 3)")) {
                assertThatThrownBy(() -> SPARK.sql("DELETE FROM erased WHERE " + inexact))
                        .hasMessageContaining("cannot remove");
            }
            SPARK.sql("DELETE FROM erased");
            assertGone(cell -> true);
            assertThat(SPARK.table("erased").count()).isZero();
            assertThat(SPARK.table("erased").collectAsList()).isEmpty();
        } finally {
            SPARK.sql("DROP TABLE erased");
        }
        Cli.run("inspect", "--input", path).succeeded();
        Cli.run("compact", "--input", path).succeeded();
        Cli.run("decompress", "--input", path, "--output", folder.resolveSibling("none.csv"))
                .succeeded();
        assertThat(Archives.files(folder)).hasSize(2);
        Compress.to(path).appending().run(Archives.table(Archives.row(7, 2, 1.0)));
        assertThat(Archives.decode(path)).containsOnlyKeys("7 n1002");
    }

    @Test
    void everyVariableOfARowGoes() {
        Dataset<Row> table = SPARK.range(60)
                .selectExpr(
                        "id div 3 time", "concat('n', id % 3) node", "concat('owner ', id % 3) name", "id * 0.5d a");
        String other = path + "2";
        Compress.to(other).maxError(0).run(table);
        Delete.of(other).select(List.of("n1")).run(SPARK);
        assertThat(Decompress.of(other).read(SPARK).collectAsList())
                .containsExactlyInAnyOrderElementsOf(table.where("node != 'n1'").collectAsList());
    }
}
