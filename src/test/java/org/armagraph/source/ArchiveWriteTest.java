package org.armagraph.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archives;
import org.armagraph.cli.Cli;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.History;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveWriteTest {
    private static final SparkSession SPARK = TestSpark.session();
    private Path folder;
    private String path;

    @BeforeEach
    void start(@TempDir Path temporary) {
        folder = temporary.resolve("a b.arma");
        path = folder.toString();
        Archives.table(Archives.rows(0, 3, 0, 30)).createOrReplaceTempView("delivered");
    }

    @AfterEach
    void dropTable() {
        SPARK.sql("DROP TABLE IF EXISTS written");
    }

    private static DataFrameWriter<Row> write(int from, int to) {
        return Archives.table(Archives.rows(0, 3, from, to)).write().format("armagraph");
    }

    private static DataFrameReader read() {
        return SPARK.read().format("armagraph");
    }

    private static void assertHolds(Dataset<Row> table, int from, int to) {
        assertThat(Archives.cells(table.collectAsList())).isEqualTo(Archives.cells(Archives.rows(0, 3, from, to)));
    }

    @Test
    void everySaveMode() {
        write(0, 5).option("maxError", 0).save(path);
        assertThatThrownBy(() -> write(5, 9).option("maxError", 0).save(path))
                .hasMessageContaining("already exists. Use the overwrite mode");
        write(5, 9).mode("ignore").save(path);
        assertHolds(read().load(path), 0, 5);
        write(5, 9).mode("append").save(path);
        assertHolds(read().load(path), 0, 9);
        read().load(path)
                .where("time >= 7")
                .write()
                .format("armagraph")
                .option("max_error", "0")
                .mode("overwrite")
                .save(path);
        assertHolds(read().load(path), 7, 9);
        write(0, 2).option("maxError", 0).mode("ignore").save(path + "2");
        assertHolds(read().load(path + "2"), 0, 2);
    }

    @Test
    void theFlagsOfCompressAreOptions() throws IOException {
        Path nodes =
                Files.writeString(folder.resolveSibling("nodes.csv"), "node,x,y\nn1000,0,0\nn1001,1,0\nn1002,3,0\n");
        write(0, 8)
                .options(Map.of("MAXERROR", "0.5", "effort", "fast", "format-version", "1", "resample", "2"))
                .options(Map.of("nodes", nodes.toString(), "neighbors", "1", "directed", "true"))
                .save(path);
        ArchiveInfo info = ArchiveInfo.read(Archives.hadoop(), path);
        assertThat(List.of(info.formatVersion(), info.steps(), info.maxError(), info.graph()))
                .containsExactly(1, 4L, 0.5, "1 nearest neighbour, directed");
        assertThat(info.options()).containsEntry("effort", "fast");
    }

    @Test
    void aBadWriteNamesItsOptionAndStartsNoJob() {
        write(0, 5).option("maxError", 0).save(path);
        List<String> files = Archives.files(folder);
        Dataset<Row> poisoned = SPARK.range(3)
                .selectExpr("id time", "'a' node", "cast(raise_error('the rows were read') AS double) value");
        Map<String, Map<String, String>> faults = Map.of(
                "maxError", Map.of(),
                "effort", Map.of("maxError", "0", "effort", "utmost"),
                "directed is 'perhaps'", Map.of("maxError", "0", "directed", "perhaps"),
                "earlier version", Map.of("maxError", "0", "versionAsOf", "1"));
        faults.forEach((words, options) -> assertThatThrownBy(() -> poisoned.write()
                        .format("armagraph")
                        .options(options)
                        .mode("overwrite")
                        .save(path))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(words)
                .hasMessageNotContaining("--"));
        Map<String, Dataset<Row>> misfits = Map.of(
                "'value' is string", poisoned.selectExpr("time", "node", "string(value) value"),
                "'time' is timestamp", poisoned.selectExpr("timestamp_seconds(time) time", "node", "value"),
                "'more' is array", poisoned.selectExpr("*", "array(1) more"),
                "'more' is binary", poisoned.selectExpr("*", "binary('a') more"),
                "'other' is not in", poisoned.selectExpr("time", "node", "value other"));
        misfits.forEach((words, rows) -> assertThatThrownBy(
                        () -> rows.write().format("armagraph").mode("append").save(path))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(words));
        assertThat(Archives.files(folder)).isEqualTo(files);
    }

    @Test
    void everyColumnIsStoredAndKeepsItsRole() {
        Dataset<Row> rows = SPARK.range(0, 12, 1, 1)
                .selectExpr("id div 3 time", "id % 3 probe", "id / 4d value", "string(id) quality");
        rows.where("time < 2")
                .write()
                .format("armagraph")
                .options(Map.of("maxError", "0", "nodeColumn", "probe"))
                .save(path);
        rows.where("time >= 2")
                .toDF("TIME", "Probe", "Value", "quality")
                .write()
                .format("armagraph")
                .mode("append")
                .save(path);

        assertThat(read().load(path).columns()).isEqualTo(rows.columns());
        assertThat(read().load(path).collectAsList()).containsExactlyInAnyOrderElementsOf(rows.collectAsList());
        assertThatThrownBy(() -> SPARK.range(3)
                        .selectExpr("id time", "1d a", "2d b", "'x' note")
                        .write()
                        .format("armagraph")
                        .option("maxError", 0)
                        .save(path + "2"))
                .hasMessageContaining("'note' is string");
    }

    @Test
    void anOverwriteOfSomeRowsKeepsTheOthersOrIsRefused() {
        write(0, 6).option("maxError", 0).save(path);

        write(3, 5).mode("overwrite").option("replaceWhere", "time >= 1 + 2").save(path);

        assertHolds(read().load(path), 0, 5);
        Map<String, DataFrameWriter<Row>> refused = Map.of(
                "SELECT max",
                write(3, 5).option("replaceWhere", "time IN (SELECT max(time) FROM delivered)"),
                "cannot remove",
                write(3, 5).option("replaceWhere", "value > 1"),
                "no partitions",
                write(3, 5).option("partitionOverwriteMode", "dynamic").partitionBy("time"));
        refused.forEach((words, write) -> assertThatThrownBy(
                        () -> write.option("maxError", 0).mode("overwrite").save(path))
                .hasMessageContaining(words));
        assertThat(History.read(Archives.hadoop(), path))
                .extracting(History.Revision::operation)
                .containsExactly("compress", "replace");
    }

    @Test
    void aManagedTableOutlivesAReplacementThatCouldOnlyFailAndKeepsItsBoundWhenOverwritten() {
        write(0, 4).option("maxError", 0).saveAsTable("written");

        assertThatThrownBy(() -> write(5, 6).mode("overwrite").saveAsTable("written"))
                .hasMessageContaining("maxError");
        assertThatThrownBy(() -> SPARK.sql("SELECT * FROM delivered WHERE time IN (SELECT time FROM written)")
                        .write()
                        .format("armagraph")
                        .option("maxError", 0)
                        .mode("overwrite")
                        .saveAsTable("written"))
                .hasMessageContaining("would drop first");
        assertHolds(SPARK.table("written"), 0, 4);

        SPARK.sql("INSERT OVERWRITE written SELECT * FROM written WHERE time > 1");
        assertHolds(SPARK.table("written"), 2, 4);
        SPARK.sql("INSERT OVERWRITE written SELECT * FROM delivered WHERE false");
        assertThat(SPARK.table("written").count()).isZero();
    }

    @Test
    void theCatalogsTravelInSql() {
        write(0, 3).option("maxError", 0).option("path", path).saveAsTable("written");
        SparkSession extended = SPARK.newSession();
        extended.conf().set("spark.sql.catalog.spark_catalog", ArchiveSessionCatalog.class.getName());
        extended.conf().set("spark.sql.catalog.armagraph", ArchiveCatalog.class.getName());
        String byPath = "armagraph.`" + path + "`";
        extended.sql("DELETE FROM " + byPath + " WHERE time = 0");
        String first = "'" + History.read(Archives.hadoop(), path).get(0).time() + "'";

        for (String table : List.of("written", byPath)) {
            assertHolds(extended.sql("SELECT * FROM " + table + " VERSION AS OF 1"), 0, 3);
            assertHolds(extended.sql("SELECT * FROM " + table + " TIMESTAMP AS OF " + first), 0, 3);
            assertHolds(extended.table(table), 1, 3);
        }
    }

    @Test
    void eachUnknownOptionIsWarnedOfByName() {
        assertThat(Warnings.of(() -> write(0, 5)
                        .options(Map.of("maxError", "0", "compression", "zstd", "fs.x.y", "1"))
                        .save(path)))
                .filteredOn(line -> line.contains("ignored"))
                .singleElement()
                .asString()
                .contains("'compression'");
        assertThat(Warnings.of(() -> read().options(Map.of("asOf", "1", "nodes", "a", "layout", "long"))
                        .load(path)
                        .collectAsList()))
                .satisfiesExactly(
                        line -> assertThat(line).contains("'asOf'"),
                        line -> assertThat(line).contains("'nodes'"));
    }

    @Test
    void aDeclaredTableIsEmptyUntilItIsInsertedInto() {
        SPARK.sql("CREATE TABLE written (time BIGINT, node STRING, value DOUBLE) USING armagraph OPTIONS (maxError 0)");
        assertThat(SPARK.table("written").count()).isZero();
        SPARK.sql("INSERT INTO written SELECT time t, node n, value v FROM delivered WHERE time < 4");
        write(4, 6).insertInto("written");
        write(6, 8).mode("append").saveAsTable("written");
        assertHolds(SPARK.table("written"), 0, 8);
        SPARK.sql("ALTER TABLE written ADD COLUMN flag BOOLEAN");
        assertThat(SPARK.table("written").where("flag IS NULL").count()).isEqualTo(24);
        SPARK.sql("INSERT INTO written VALUES (9, 'n1000', 1, true)");
        assertThat(SPARK.table("written").where("flag").count()).isOne();
    }

    @Test
    void aTableIsCreatedOrReplacedFromAQueryAndNeverMixedWithWhatWasThere() {
        String create = "CREATE TABLE written USING armagraph OPTIONS (maxError 0) LOCATION '" + path
                + "' AS SELECT * FROM delivered WHERE time ";
        SPARK.sql(create + "< 4");
        assertHolds(SPARK.table("written"), 0, 4);
        write(10, 12)
                .option("maxError", 0)
                .option("path", path)
                .mode("overwrite")
                .saveAsTable("written");
        assertHolds(SPARK.table("written"), 10, 12);
        SPARK.sql("DROP TABLE written");
        assertThatThrownBy(() -> SPARK.sql(create + "> 20")).hasMessageContaining(path.substring(0, 8));
        assertHolds(read().load(path), 10, 12);
    }

    @Test
    void earlierVersionsAreReadByNumberAndByTimeUntilTheyExpire() {
        write(0, 3).option("maxError", 0).save(path);
        write(3, 6).mode("append").save(path);
        Cli.run("compact", "--input", path, "--retain", "7d").succeeded();
        write(20, 22).option("maxError", 0).mode("overwrite").save(path);

        List<History.Revision> history = History.read(Archives.hadoop(), path);
        assertThat(history)
                .extracting(kept -> kept.version() + " " + kept.operation() + " " + kept.values())
                .containsExactly("1 compress 9", "2 append 18", "3 compact 18", "4 overwrite 6");
        assertThat(Cli.run("history", "--input", path).succeeded().out().lines())
                .hasSize(4);
        assertThat(read().option("history", true)
                        .load(path)
                        .where("operation = 'append'")
                        .first()
                        .getLong(0))
                .isEqualTo(2);
        assertHolds(read().option("versionAsOf", 1).load(path), 0, 3);
        assertHolds(
                read().option("timestampAsOf", history.get(1).time().toString()).load(path), 0, 6);
        assertHolds(read().option("timestampAsOf", "2999-01-01 00:00:00").load(path), 20, 22);
        assertThatThrownBy(() -> read().option("timestampAsOf", "2001-01-01").load(path))
                .hasMessageContaining("versions 1 to 4");

        Cli.run("compact", "--input", path, "--retain", "0").succeeded();
        assertThatThrownBy(() -> read().option("versionAsOf", 2).load(path)).hasMessageContaining("only version 5");
        assertThat(Archives.files(folder)).hasSize(4);
    }
}
