package org.armagraph.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.armagraph.SharedData;
import org.armagraph.TestSpark;
import org.armagraph.cli.Cli;
import org.armagraph.table.Destination;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole tables: many variables of mixed types, through every job. */
class VariablesTest {
    private static final SparkSession SPARK = TestSpark.session();

    @TempDir
    Path folder;

    private String path(String name) {
        return folder.resolve(name).toString();
    }

    /** Six stations, some of whose rows are missing. A cell does not depend on the hours asked for. */
    private static Dataset<Row> weather(int firstHour, int endHour) {
        return SPARK.range(6L * firstHour, 6L * endHour, 1, 1)
                .selectExpr(
                        "id",
                        "id div 6 AS time",
                        "id % 6 AS n",
                        "round(9 * sin(id div 6 / 4) + pmod(hash(id), 60) / 10D, 1) AS t")
                .where("pmod(hash(id, 1), 11) > 0")
                .selectExpr(
                        "id + 1 AS row",
                        "concat('s', n) AS node",
                        "t AS temp",
                        "time",
                        "IF(pmod(hash(id, 2), 9) = 0, NULL, CAST(t - 3 + pmod(hash(id, 3), 3) / 10 AS float)) AS dew",
                        "element_at(array('N', '', NULL, '=1+1', 'Süd, \"x\"'), 1 + pmod(hash(id, 4), 5)) AS wind",
                        "t > 0 AS warm",
                        "concat('Station ', n) AS name",
                        "CAST(pmod(hash(id, 5), 5000) / 100 AS decimal(6, 2)) AS rain",
                        "timestamp_seconds(time * 3600 + n) AS received",
                        "date_add(DATE'2020-01-01', CAST(n AS int)) AS opened");
    }

    private static Compress all(String archive) {
        return Compress.to(archive)
                .reading(ReadOptions.defaults()
                        .timeColumn("time")
                        .nodeColumn("node")
                        .valueColumn("all"));
    }

    private static void assertSame(Dataset<Row> actual, Dataset<Row> expected) {
        assertThat(actual.schema().simpleString()).isEqualTo(expected.schema().simpleString());
        assertThat(actual.collectAsList()).containsExactlyInAnyOrderElementsOf(expected.collectAsList());
    }

    private Cli compress(String csv, Object... flags) throws IOException {
        Path input = Files.writeString(Files.createTempFile(folder, "in", ".csv"), csv);
        return Cli.run(ArrayUtils.insert(0, flags, "compress", "--input", input, "--output", path("c.arma")));
    }

    private List<String> restored(Object... flags) throws IOException {
        Cli.run(ArrayUtils.insert(
                        0, flags, "decompress", "--input", path("c.arma"), "--output", path("back.csv"), "--overwrite"))
                .succeeded();
        return Files.readAllLines(folder.resolve("back.csv"));
    }

    @Test
    void everyColumnComesBackByEveryWay() {
        Dataset<Row> table = weather(0, 200);
        ArchiveInfo info =
                all(path("a")).maxError(0).exportTo(path("export")).run(table).archive();

        assertSame(Decompress.of(path("a")).read(SPARK), table);
        Decompress.of(path("a")).write(SPARK, Destination.of(path("back")));
        assertSame(SPARK.read().parquet(path("back")), table);
        Dataset<Row> source = SPARK.read().format("armagraph").load(path("a"));
        assertSame(source, table);
        assertSame(
                source.where("time < 9").select("wind", "dew"),
                table.where("time < 9").select("wind", "dew"));
        assertSame(
                Decompress.of(path("a")).variables(List.of("wind,dew")).read(SPARK),
                table.select("time", "node", "wind", "dew"));
        assertThatThrownBy(() -> Decompress.of(path("a")).layout(Layout.WIDE).read(SPARK))
                .hasMessageContaining("--variables");
        assertThat(info.variables())
                .filteredOn(variable -> List.of("name", "opened").contains(variable.name()))
                .hasSize(2)
                .allMatch(variable -> variable.payloadBytes() < 80);
        assertSame(
                SPARK.read()
                        .parquet(path("export/quantized"))
                        .where("variable = 'temp'")
                        .select("time", "node", "value"),
                table.selectExpr("time", "node", "temp AS value"));
    }

    @Test
    void eachVariableKeepsItsOwnBoundThroughAppendsAndCompaction() {
        Network nodes = Network.ofNodes(
                SPARK.range(6).selectExpr("concat('s', id) AS node", "id AS x", "0 AS y", "id / 4 AS limit"));
        Compress job = all(path("a"))
                .network(nodes)
                .maxErrorColumn("temp", "limit")
                .maxRelativeError("dew", 0.05)
                .maxRangeError("rain", 0.01)
                .appending();
        job.run(weather(0, 80).where("time <> 5 OR node <> 's2'"));
        job.run(weather(80, 120).drop("rain", "wind"));
        Dataset<Row> kept = SPARK.createDataFrame(
                Decompress.of(path("a"))
                        .read(SPARK)
                        .select("time", "node", "temp", "dew")
                        .collectAsList(),
                weather(0, 1).select("time", "node", "temp", "dew").schema());

        job.run(weather(0, 120));
        assertThat(job.run(weather(0, 120)).committed()).isFalse();
        assertThat(Compact.of(path("a")).run(SPARK).after().segments()).isOne();

        Dataset<Row> back = Decompress.of(path("a")).read(SPARK);
        assertSame(back.where("time <> 5 OR node <> 's2'").select("time", "node", "temp", "dew"), kept);
        Row worst = back.as("b")
                .join(weather(0, 120).as("o"), "row")
                .selectExpr(
                        "count(*)",
                        "max(abs(b.temp - o.temp) - substr(o.node, 2) / 4)",
                        "max(abs(b.temp - o.temp))",
                        "max(abs(b.dew - o.dew) - 0.05D * abs(o.dew))",
                        "double(max(abs(b.rain - o.rain)))",
                        "bool_and(b.wind <=> o.wind)")
                .first();
        assertThat(worst.getLong(0)).isEqualTo(weather(0, 120).count());
        assertThat(worst.getDouble(1)).isNotPositive();
        assertThat(worst.getDouble(2)).isGreaterThan(1);
        assertThat(worst.getDouble(3)).isNotPositive();
        assertThat(worst.getDouble(4)).isBetween(0.4, 0.5);
        assertThat(worst.getBoolean(5)).isTrue();
        Verify verify = Verify.of(path("a"))
                .reading(ReadOptions.defaults().timeColumn("time").nodeColumn("node"));
        assertThat(verify.against(weather(0, 120)).variables())
                .filteredOn(variable -> variable.largestError() > 0)
                .extracting(Verify.VariableResult::name)
                .containsExactly("temp", "dew", "rain");
        assertThatThrownBy(() -> verify.against(weather(0, 120).withColumn("name", functions.lit("other"))))
                .hasMessageContaining("'name' of node 's");
    }

    @Test
    void aDeliveryMayBringAVariableOrAWiderTypeOrNothing() throws IOException {
        compress("time,node,a,b\n", "--max-error", 0, "--append").succeeded();
        assertThat(folder.resolve("c.arma")).doesNotExist();
        compress("time,node,a,b\n1,p,1,x\n1,q,2,\n", "--max-error", 0, "--append", "--value-column", "all")
                .succeeded();
        assertThat(compress("time,node,c,a,b\n1,p,7,1,x\n2,p,9,2.5,07\n", "--append")
                        .succeeded()
                        .err())
                .contains("1 new variable: 'c'", "'a' is now of type double");
        assertThat(compress("time,node,a\n", "--append").succeeded().out()).contains("Nothing changed");
        compress("time,node,b\n1,p,y\n", "--append").failed(2, "'b' of node 'p' at 1 is 'y' in the input but 'x'");
        compress("time,node,a\n3,p,1\n", "--append", "--max-error", "a=1").failed(2, "the bound 0.0 for 'a'");
        assertThat(restored()).containsExactly("time,node,a,b,c", "1,p,1,x,7", "1,q,2,,", "2,p,2.5,07,9");
        assertThat(restored("--variables", "c", "--layout", "wide")).containsExactly("time,p,q", "1,7,", "2,9,");
    }

    @Test
    void aChangeOfTypeKeepsNaN() throws IOException {
        compress("time,node,a,b\n1,p,NaN,1\n", "--max-error", 0, "--value-column", "all")
                .succeeded();
        compress("time,node,a,b\n2,p,3,NaN\n", "--append").succeeded();
        assertThat(restored()).containsExactly("time,node,a,b", "1,p,NaN,1", "2,p,3,NaN");
    }

    @Test
    void aVariableWithoutValuesTakesTheTypeOfItsFirst() {
        Dataset<Row> table = weather(0, 4).select("time", "node", "temp", "wind");
        all(path("a")).maxError(0).run(table.where("time < 2").withColumn("wind", functions.expr("double(NULL)")));
        table.write().parquet(path("next"));
        all(path("a")).appending().run(SPARK, path("next"));
        assertSame(Decompress.of(path("a")).read(SPARK), table);
    }

    @Test
    void namingTheOnlyVariableInABoundChangesNoType() throws IOException {
        Compress.to(path("c.arma"))
                .maxError(0)
                .formatVersion(1)
                .run(SPARK.sql("SELECT 1 AS time, 'p' AS node, 4 AS value"));
        compress("time,node,value\n2,p,5\n", "--append", "--max-error", "value=0")
                .succeeded();
        assertThat(Decompress.of(path("c.arma")).read(SPARK).schema().simpleString())
                .endsWith("value:int>");
    }

    @Test
    void aBoundOfZeroByNameKeepsAVariableExact() throws IOException {
        Object[] flags = {"--max-relative-error", 0.1, "--max-error", "code=0", "--append"};
        compress("time,node,level,code\n1,p,1001,1001\n2,p,1002,1002\n", flags).succeeded();
        compress("time,node,level,code\n3,p,1003,1003\n", flags).succeeded();
        assertThat(restored("--variables", "code")).endsWith("1,p,1001", "2,p,1002", "3,p,1003");
        assertThat(restored("--variables", "level")).doesNotContain("1,p,1001");
    }

    @Test
    void aTableOfParametersKeepsTheSpellingOfItsText() throws IOException {
        String header = "node,parameter,time,value\n";
        compress(header + "p,sky,1,few\n", "--max-error", 0, "--variable-column", "parameter", "--text-column", "value")
                .succeeded();
        compress(header + "p,sky,2,+7\n", "--append").succeeded();
        compress(header + "p,sky,3,1.50\n", "--append", "--variable-column", "parameter")
                .succeeded();
        assertThat(restored()).endsWith("p,sky,2,'+7", "p,sky,3,1.50");
    }

    @Test
    void aVariableThatIsSometimesEmptyKeepsNoSegmentsApart() {
        Compress job = all(path("a")).maxRelativeError(0.01).appending();
        for (int day = 0; day < 3; day++) {
            job.run(weather(10 * day, 10 * day + 10)
                    .selectExpr("time", "node", "name", day == 1 ? "temp" : "double(NULL) AS temp"));
        }
        assertThat(Compact.of(path("a")).run(SPARK).after().segments()).isOne();
    }

    @Test
    void aTableOfParametersKeepsItsShapeAndItsAbsentRows() throws IOException {
        compress(
                        "node,parameter,time,value\np,no2,1,4.5\np,pm,1,\nq,pm,2,7.5\n",
                        "--max-error",
                        0,
                        "--variable-column",
                        "parameter")
                .succeeded();
        compress("node,parameter,time,value\np,co,3,1.5\n", "--append").succeeded();
        List<String> rows = List.of("p,no2,1,4.5", "p,pm,1,", "q,pm,2,7.5", "p,co,3,1.5");
        assertThat(restored())
                .startsWith("node,parameter,time,value")
                .endsWith(rows.toArray(String[]::new))
                .hasSize(5);
        assertThat(SPARK.read().format("armagraph").load(path("c.arma")).collectAsList())
                .map(row -> row.mkString(",").replace("null", ""))
                .containsExactlyInAnyOrderElementsOf(rows);
        assertThat(restored("--layout", "long"))
                .containsExactly("time,node,no2,pm,co", "1,p,4.5,,", "2,q,,7.5,", "3,p,,,1.5");
    }

    @Test
    void wrongBoundsAreRefusedWithTheVariables() throws IOException {
        String table = "time,node,a,b,word\n1,p,1,2,x\n";
        String listing = "The variables are 'a', 'b', 'word'.";
        compress(table, "--max-error", "z=1").failed(2, "names 'z', which is no variable", listing);
        compress(table, "--max-error", "word=1").failed(2, "'word', which is text", listing);
        compress(table, "--max-error", 0.5).failed(2, "one bound for 2 variables", listing);
        compress(table, "--max-error", "a=1,a=2").failed(2, "once for each variable");
        compress(table, "--max-error", "a=1", "--max-range-error", "a=0.1").failed(2, "both set the bound of 'a'");
        compress(table, "--max-error", "b=1, a=1", "--max-range-error", "a=0.1").failed(2, "both set the bound");
        compress(table, "--max-error", "a,a=1").failed(2, "names 'a,a'", listing);
        compress(table, "--max-relative-error", 1).failed(2, "below 1");
        compress(table, "--max-error", 0, "--format-version", 1).failed(2, "needs format 2", "compact --upgrade");
        assertThat(folder.resolve("c.arma")).doesNotExist();
    }

    @Test
    void aTableOfBoundsNeedsNoPositions() throws IOException {
        Path limits = Files.writeString(folder.resolve("limits.csv"), "node,limit\np,0\nq,5\n");
        compress("time,p,q\n1,1.25,101\n2,2.5,103\n", "--nodes", limits, "--max-error-column", "limit")
                .succeeded();
        compress("time,p,r\n3,1,1\n", "--append").failed(2, "the node 'r' has no bound");
        assertThat(restored("--select", "p")).containsExactly("time,p", "1,1.25", "2,2.5");
        assertThat(Cli.run("inspect", "--input", path("c.arma")).out()).contains("at most 5.0 or the node's own");
    }

    @Test
    void anArchiveOfNanosecondsTakesMicrosecondsAndTheOtherWayRound() throws IOException {
        compress("time,p\n2024-01-01T00:00:00.000000001,1\n", "--max-error", 0).succeeded();
        compress("time,p\n2024-01-01T00:00:01,2\n", "--append").succeeded();
        assertThat(restored()).containsExactly("time,p", "2024-01-01T00:00:00.000000001,1", "2024-01-01T00:00:01,2");
        compress("time,p\n2024-01-01T00:00:01,2\n", "--max-error", 0, "--overwrite")
                .succeeded();
        compress("time,p\n2024-01-01T00:00:02.000000001,1\n", "--append")
                .failed(2, "does not fit the archive's microseconds");
    }

    @Test
    void beijingAsPublishedComesBackCellForCell() throws IOException {
        Path raw = SharedData.path("beijing-raw");
        ArchiveInfo info = Compress.to(path("c.arma"))
                .maxError(0)
                .run(SPARK, raw.toString())
                .archive();

        assertThat(info.bytes()).isLessThanOrEqualTo(2_200_000);
        Set<String> published = new HashSet<>();
        try (Stream<Path> files = Files.list(raw)) {
            files.flatMap(file -> SharedData.rows(file).stream()).forEach(row -> published.add(plain(row)));
        }
        List<String> back = restored();
        assertThat(back).hasSameSizeAs(published);
        assertThat(back.stream()
                        .filter(line -> !published.remove(plain(line.split(",", -1))))
                        .limit(3))
                .isEmpty();
    }

    /** A row without its quotes and its marks for gaps, and with its numbers in one spelling. */
    private static String plain(String[] row) {
        return Arrays.stream(row)
                .map(cell -> cell.equals("NA")
                        ? ""
                        : !cell.isEmpty() && (cell.charAt(0) == '-' || Character.isDigit(cell.charAt(0)))
                                ? Long.toHexString(Double.doubleToLongBits(Double.parseDouble(cell)))
                                : cell.replace("\"", ""))
                .collect(Collectors.joining(","));
    }

    @Test
    void textMayStandForStoredTimesAndIntegers() throws IOException {
        Dataset<Row> typed = weather(0, 2).select("time", "node", "row", "received", "opened");
        all(path("t.arma")).maxError(0).run(typed);
        Path csv = Files.writeString(
                folder.resolve("t.csv"),
                "time,node,row,received,opened\n5,s0,07,1970-01-01T06:00:00+01:00,2020-01-01\n");
        Compress.to(path("t.arma")).appending().run(SPARK, csv.toString());
        assertThat(Decompress.of(path("t.arma"))
                        .from("5")
                        .read(SPARK)
                        .selectExpr("row", "unix_seconds(received)", "string(opened)")
                        .first()
                        .toString())
                .isEqualTo("[7,18000,2020-01-01]");
        Verify partial = Verify.of(path("t.arma")).partial();
        assertThat(partial.against(SPARK, csv.toString()).compared()).isEqualTo(3);
        Files.writeString(csv, Files.readString(csv).replace("2020-01-01", "2020-01-02"));
        assertThatThrownBy(() -> partial.against(SPARK, csv.toString()))
                .hasMessageContainingAll("does not match", "'opened'");
        Files.writeString(csv, Files.readString(csv).replace("+01:00", ""));
        assertThatThrownBy(() -> partial.against(SPARK, csv.toString()))
                .hasMessageContaining("'received' is of type timestamp");
    }
}
