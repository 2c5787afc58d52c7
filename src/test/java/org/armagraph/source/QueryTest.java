package org.armagraph.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.armagraph.TestSpark;
import org.armagraph.job.Compress;
import org.armagraph.job.Decompress;
import org.armagraph.job.Verify;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.jdk.javaapi.CollectionConverters;

/** What the source takes over from Spark must give what Spark gives on the restored rows. */
class QueryTest {
    private static final SparkSession SPARK = TestSpark.session().newSession();

    private static String plain;
    private static String stacked;

    /** Three blocks of ten days each. Doubles are sixteenths, so that their sums are exact in any order. */
    @BeforeAll
    static void compress(@TempDir Path folder) {
        SPARK.conf().set("spark.sql.adaptive.enabled", false);
        // Compiling each of these long queries would take far longer than running it.
        SPARK.conf().set("spark.sql.codegen.wholeStage", false);
        SPARK.conf().set("spark.sql.codegen.factoryMode", "NO_CODEGEN");
        String path = folder.resolve("a").toString();
        plain = path;
        Dataset<Row> table = SPARK.range(0, 120, 1, 1)
                .where("id % 7 != 0 AND (id % 4 < 3 OR id > 100)")
                .selectExpr(
                        "date_add(date'2024-01-01', cast(id div 4 AS int)) time",
                        "cast(id % 4 AS int) node",
                        "if(id % 5 = 0, null, (id * 37 % 101 - 50) / 16d) d",
                        "cast(if(id = 9, 'NaN', if(id = 50, '-Infinity', string(id))) AS float) f",
                        "cast(id * id % 997 AS int) lossy",
                        "cast(id % 9 AS byte) b",
                        "if(id > 90, id * 7, null) l",
                        "9007199254740993 + id huge",
                        "cast(id / 7 AS decimal(5, 2)) exact",
                        "if(id % 3 = 0, null, concat('t', id % 11)) text");
        Compress append = Compress.to(path).maxError("lossy", 20).appending();
        for (String days : List.of("day(time) <= 10", "day(time) BETWEEN 11 AND 20", "day(time) > 20")) {
            append.run(table.where(days));
        }
        Verify.of(path).run(SPARK);
        register(path, "");
        SPARK.table("restored").write().parquet(folder.resolve("p").toString());
        SPARK.read().parquet(folder.resolve("p").toString()).createOrReplaceTempView("other");

        // The variable "gappy" has absent cells and nulls, "late" starts late, and "void" has nothing but nulls.
        stacked = folder.resolve("stacked").toString();
        Dataset<Row> pairs = table.selectExpr(
                        "time",
                        "node",
                        "stack(4, 'full', lossy / 2d, 'gappy', d, 'late', l / 1d, 'void', double(null))"
                                + " AS (parameter, value)")
                .where("(parameter != 'gappy' OR day(time) % 4 > 0) AND (parameter != 'late' OR value > 0)");
        Compress stack = Compress.to(stacked)
                .maxError(0)
                .reading(ReadOptions.defaults().variableColumn("parameter"))
                .appending();
        stack.run(pairs.where("day(time) <= 10"));
        stack.run(pairs.where("day(time) > 10"));
        register(stacked, "Stack");

        Dataset<Row> wide =
                Decompress.of(path).variables(List.of("d")).layout(Layout.WIDE).read(SPARK);
        SPARK.createDataFrame(wide.collectAsList(), wide.schema()).createOrReplaceTempView("restoredWide");
        SPARK.read()
                .format("armagraph")
                .options(Map.of("variables", "d", "layout", "wide"))
                .load(path)
                .createOrReplaceTempView("storedWide");
    }

    private static void register(String path, String suffix) {
        SPARK.read().format("armagraph").load(path).createOrReplaceTempView("stored" + suffix);
        Dataset<Row> restored = Decompress.of(path).read(SPARK);
        SPARK.createDataFrame(restored.collectAsList(), restored.schema()).createOrReplaceTempView("restored" + suffix);
    }

    /** The blocks read, skipped and answered from statistics. */
    private static String run(String query, boolean aggregated) {
        Dataset<Row> answer = SPARK.sql(query);
        Dataset<Row> oracle = SPARK.sql(query.replace("stored", "restored"));
        assertThat(answer.schema().simpleString()).isEqualTo(oracle.schema().simpleString());
        assertThat(answer.collectAsList()).containsExactlyInAnyOrderElementsOf(oracle.collectAsList());
        SparkPlan plan = answer.queryExecution().executedPlan();
        BatchScanExec scan = CollectionConverters.asJava(plan.collectLeaves()).stream()
                .filter(BatchScanExec.class::isInstance)
                .map(BatchScanExec.class::cast)
                .findFirst()
                .orElseThrow();
        assertThat(scan.scan() instanceof AggregateScan).isEqualTo(aggregated);
        return List.of(ScanMetrics.READ, ScanMetrics.SKIPPED, ScanMetrics.SUMMARIZED).stream()
                .map(name -> Long.toString(scan.metrics().apply(name).value()))
                .reduce((one, other) -> one + " " + other)
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            true                                          | 0 0 3
            time >= '2024-01-11'                          | 0 1 2
            time BETWEEN '2024-01-05' AND '2024-01-20'    | 1 1 1
            node = 3                                      | 1 2 0
            node = 1 OR node IN (2, 9)                    | 3 0 0
            time > '2030-01-01'                           | 0 3 0
            """)
    void aggregatesComeFromStatisticsWhereverABlockIsTakenWhole(String condition, String blocks) {
        String all = "count(*), count(d), count(text), min(time), max(time), min(d), max(d), sum(d), avg(d), min(f),"
                + " max(f), sum(f), min(lossy), max(lossy), sum(lossy), avg(lossy), max(b), sum(b), min(l), sum(l),"
                + " max(exact)";
        assertThat(run("SELECT " + all + " FROM stored WHERE " + condition, true))
                .isEqualTo(blocks);
        run("SELECT node, " + all + " FROM stored WHERE " + condition + " GROUP BY node", true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            SELECT max(huge) FROM stored
            SELECT sum(exact) FROM stored
            SELECT min(text), count(*) FROM stored
            SELECT count(DISTINCT b), max(d) FROM stored
            SELECT count(*) FROM stored WHERE d > 0
            SELECT count(*) FROM stored WHERE time IN (date'2024-01-02', date'2024-01-04')
            SELECT count(*) FROM stored WHERE time < '2024-01-03' OR node = 2
            SELECT time, max(d) FROM stored GROUP BY time
            SELECT * FROM storedStack WHERE parameter IN ('late', 'void') AND node = 1
            """)
    void sparkKeepsWhatStatisticsCannotAnswerExactly(String query) {
        run(query, false);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            count(value), min(value), sum(value) FROM storedStack                                     | 0 0 2
            count(*), avg(value) FROM storedStack WHERE parameter = 'full'                            | 0 0 2
            count(*), min(time), max(value) FROM storedStack WHERE parameter IN ('late', 'gappy')     | 2 0 0
            min(time), max(value) FROM storedStack WHERE parameter = 'late'                           | 1 0 1
            parameter, max(value) FROM storedStack GROUP BY parameter                                 | 2 0 0
            parameter, node, count(*), max(time), sum(value) FROM storedStack GROUP BY parameter, node | 2 0 0
            DISTINCT parameter FROM storedStack WHERE time < '2024-01-11'                             | 1 1 0
            count(*) FROM storedStack WHERE parameter = 'none'                                        | 0 2 0
            count(*), min(time), max(time) FROM storedWide                                            | 0 0 3
            count(*), min(time) FROM storedWide WHERE time > '2024-01-15'                             | 1 1 1
            count(*), count(`3`), min(`0`), sum(`2`), max(`3`) FROM storedWide WHERE time > '2024-01-15' | 2 1 0
            """)
    void stackedAndWideTablesAreAggregatedToo(String query, String blocks) {
        assertThat(run("SELECT " + query, true)).isEqualTo(blocks);
    }

    /** A scan takes such a condition whole, but a delete cannot. */
    @Test
    void theRowsOfOneVariableAreNotReplaced() {
        assertThatThrownBy(() -> SPARK.table("restoredStack")
                        .write()
                        .format("armagraph")
                        .mode("overwrite")
                        .option("replaceWhere", "parameter = 'late'")
                        .save(stacked))
                .hasMessageContaining("cannot remove");
        assertThatThrownBy(() -> SPARK.table("restored")
                        .select("time", "node", "d")
                        .write()
                        .format("armagraph")
                        .mode("overwrite")
                        .options(Map.of("variables", "d", "replaceWhere", "time >= 0"))
                        .save(plain))
                .hasMessageContaining("only some variables");
    }

    @Test
    void aJoinSkipsBlocksWhenItRuns() {
        String join = "SELECT /*+ BROADCAST(o) */ s.* FROM stored s JOIN other o ON s.";
        assertThat(run(join + "time = o.time WHERE o.huge IN (9007199254740994, 9007199254741111)", false))
                .isEqualTo("2 1 0");
        assertThat(run(join + "node = o.node WHERE o.l = 7 * 103", false)).isEqualTo("1 2 0");
    }

    @Test
    void theOptimiserIsToldTheSizeOfWhatIsSelected() {
        long all = size("SELECT time, d FROM stored");
        assertThat(all).isBetween(80L * 12, 120L * 32);
        assertThat(size("SELECT time, d FROM stored WHERE time < '2024-01-05'")).isLessThan(all / 2);
    }

    private static long size(String query) {
        return SPARK.sql(query)
                .queryExecution()
                .optimizedPlan()
                .stats()
                .sizeInBytes()
                .longValue();
    }
}
