package org.armagraph.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archives;
import org.armagraph.cli.Cli;
import org.armagraph.codec.Effort;
import org.armagraph.codec.TestBlocks;
import org.armagraph.codec.block.Block;
import org.armagraph.experiment.SensorNetwork;
import org.armagraph.job.Compact;
import org.armagraph.job.Compress;
import org.armagraph.job.Delete;
import org.armagraph.job.Verify;
import org.armagraph.table.Layout;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;

/** Writes the golden files that are missing, from generated data, checks each against its input and lists them all. */
public final class GoldenWriter {
    private static final SensorNetwork SENSORS = new SensorNetwork(12, 0.03, 5);
    private static final ReadOptions ALL_COLUMNS =
            ReadOptions.defaults().timeColumn("time").nodeColumn("node").valueColumn("all");

    private final SparkSession spark = TestSpark.session();

    private GoldenWriter() {}

    public static void main(String[] args) throws Exception {
        new GoldenWriter().writeAll();
        Files.write(GoldenFiles.FOLDER.resolve("digests.txt"), GoldenFiles.digests());
        TestSpark.session().stop();
    }

    private void writeAll() throws IOException {
        Path nodes = Files.writeString(Files.createTempFile("nodes", ".csv"), SENSORS.nodesCsv());
        Network places = Network.read(
                spark.sparkContext().hadoopConfiguration(), nodes.toString(), null, ReadOptions.defaults());
        Files.delete(nodes);
        Dataset<Row> month = hours(0, 720);
        Dataset<Row> days = hours(0, 96);
        Dataset<Row> few = hours(0, 24);

        write("joint", month, job -> job.maxError(0.1).network(places));
        write("joint-fast", days, job -> job.maxError(0.25).network(places).effort(Effort.FAST));
        write(
                "joint-max-groups",
                new SensorNetwork(80, 0, 6).table(spark, 0, 240, Layout.WIDE).toDataFrame(),
                job -> job.maxError(0.5).effort(Effort.MAX));
        write(
                "joint-long",
                new SensorNetwork(37, 0.01, 7)
                        .table(spark, 0, 5000, Layout.WIDE)
                        .toDataFrame(),
                job -> job.maxError(2));
        write("joint-lossless-palette", values(month, "(value - 32) / 1.8"), job -> job.maxError(0));
        write("joint-lossless-doubles", values(days, "sqrt(abs(value) + hour(time) / 7) - 2"), job -> job.maxError(0));
        write("joint-float", values(days, "CAST(value * 1.01 AS float)"), job -> job.maxError(1e-5));
        write(
                "joint-zero-inflated",
                values(month, "IF(pmod(hash(node, time), 3) = 0, 0, 900 + 50 * value + randn(1) * 9)"),
                job -> job.maxError(0.5));
        write(
                "joint-sticky-pitch",
                values(
                        hours(0, 4000),
                        "CAST(last(IF(pmod(hash(node, time), 2) > 0, 2 * value, NULL), true)"
                                + " OVER (PARTITION BY node ORDER BY time) AS long) * IF(node < 's02', 2, 1)"),
                job -> job.maxError(0));
        write("joint-gaussian", values(month, "randn(1)"), job -> job.maxError(0.3));
        write("joint-decimal", values(days, "CAST(value AS decimal(6, 2))"), job -> job.maxError(0.15));
        write("joint-wide-decimal", values(few, "CAST(value / 7 AS decimal(38, 18))"), job -> job.maxError(0));
        write("joint-plain", values(month, "pmod(hash(hour(time)), 999)"), job -> job.maxError(0));
        write(
                "joint-special",
                values(
                        days,
                        "CASE pmod(hash(node, time), 40) WHEN 0 THEN double('NaN') WHEN 1 THEN double('Inf') WHEN 2 THEN double('-Inf') WHEN 3 THEN NULL WHEN 4 THEN 1e300 ELSE IF(node = 's03', 1.5, value) END"),
                job -> job.maxError(0.05));
        if (write("joint-appended", days, job -> job.maxError(0.25).network(places))) {
            Compress.to(location("joint-appended")).appending().run(hours(90, 30));
        }
        write("spectral", few, job -> job.codec("spectral").network(places));
        write(
                "spectral-bounded-directed",
                few,
                job -> job.codec("spectral")
                        .option("bits", "12")
                        .network(places.directed())
                        .maxError(0.1));
        write("predictive-shared", few, job -> job.codec("predictive").network(places));
        write(
                "predictive-bounded-directed",
                few,
                job -> job.codec("predictive")
                        .option("predictor", "per-snapshot")
                        .network(places.directed())
                        .maxError(0.1));

        writeFormat2Payloads();
        writeExactVariables();
        writeRoundedVariables();
        writeShapes();

        design("lowpass-refined.json", "refined");
        design("lowpass-iterative.json", "iterative");
    }

    private void writeFormat2Payloads() {
        Block waves = TestBlocks.waves(10, 200, 1);
        new Random(1).ints(60, 0, 20_000).forEach(cell -> waves.set(cell, Double.NaN));
        waves.set(waves.cell(2, 155), Double.NaN);
        waves.set(4321, 1e9);
        if (write("joint-in-loop", table(waves), job -> job.maxError(0.5))) {
            // An amendment with escapes, an added step and vacant positions.
            Delete.of(location("joint-in-loop")).from("40").to("51").run(spark);
            Compress.to(location("joint-in-loop"))
                    .appending()
                    .run(Archives.table(Archives.row(155, 2, 14.25), Archives.row(45, 7, 1.5)));
            Compress.to(location("joint-in-loop"))
                    .appending()
                    .run(table(TestBlocks.waves(10, 100, 2)).selectExpr("time + 200 AS time", "node", "value"));
            Compact.of(location("joint-in-loop")).run(spark);
        }
        Block meters = TestBlocks.meters(9, 400, 2);
        Block weather = TestBlocks.weather(20, 400, 3);
        Block mixed = TestBlocks.of(20, 400, (node, t) -> {
            double smooth =
                    node == 9 ? 7 : Math.rint(2 * weather.value(weather.cell(node, t))) * (node == 12 ? 3 : 1) + 0;
            return (31 * node + t) % 53 == 0 ? Double.NaN : node < 9 ? meters.value(meters.cell(node, t)) : smooth;
        });
        write("joint-mixed", table(mixed), job -> job.maxError(0).effort(Effort.MAX));
        int[] feeds = new Random(4).ints(2 * 8400, 0, 6).toArray();
        Block switching = TestBlocks.of(4, 8400, (node, t) -> switch (node) {
            case 2 -> 3 * feeds[t / 4200 * 8400 + t] + 1;
            case 3 -> feeds[t / 1000 % 2 * 8400 + t];
            default -> feeds[node * 8400 + t];
        });
        write("joint-refitted-copies", table(switching), job -> job.maxError(0));
    }

    private static Dataset<Row> table(Block block) {
        return Archives.table(IntStream.range(0, block.states().length)
                .filter(cell -> block.states()[cell] == Block.VALUE)
                .mapToObj(cell -> Archives.row(cell % block.steps(), cell / block.steps(), block.value(cell)))
                .toList());
    }

    private void writeExactVariables() {
        writeAllColumns(
                "variables-exact",
                cells(4, 100)
                        .where("pmod(hash(id), 20) > 0")
                        .selectExpr(
                                "row_number() OVER (ORDER BY time, node) AS by_time",
                                "node",
                                "row_number() OVER (ORDER BY node, time) + 9007199254740993 AS by_node",
                                "time",
                                "IF(pmod(hash(id, 1), 30) = 0, NULL, element_at(array('N', '', 'Süd', 'W', 'E'),"
                                        + " 1 + pmod(hash(time div 3, IF(pmod(hash(id, 2), 6) = 0, n, 0)), 5))) AS wind",
                                "concat('w', pmod(hash(id, 3), 90)) AS word",
                                "concat('Station ', n) AS name",
                                "IF(n = 2, NULL, 10.5D * n) AS height",
                                "CAST(n + 1 AS decimal(20, 0)) * 1000000000000000001 AS serial",
                                "0.1D * (time div 40) AS gain",
                                "pmod(hash(id, 4), 3) = 0 AS flag",
                                "date_add(DATE'2020-01-01', CAST(time div 24 AS int)) AS day",
                                "timestamp_seconds(3600 * time + pmod(hash(id, 5), 9)) AS received",
                                "TIMESTAMP_NTZ'2019-05-01 12:00:00' AS opened"),
                job -> job.maxError(0));
        // Words from the 4,097th on have bits that are read without a context.
        writeAllColumns(
                "variables-dictionary",
                cells(1, 4200)
                        .selectExpr(
                                "time",
                                "node",
                                "IF(id < 4100, concat(repeat('x', int(id % 64)), '-', id div 64),"
                                        + " concat(repeat('x', pmod(hash(id), 64)), '-', pmod(hash(id, 1), 64))) AS word"),
                job -> job.maxError(0));
        // Numbers that were constant when the model was made, and no longer are once late readings have come.
        Dataset<Row> drift = cells(2, 80).selectExpr("time", "node", "IF(time < 9, 7, x) AS level", "node AS name");
        if (writeAllColumns(
                "variables-late",
                drift.selectExpr("time", "node", "IF(time < 9, level, NULL) AS level", "name"),
                job -> job.maxError(0))) {
            appending("variables-late").run(drift);
        }
    }

    private void writeRoundedVariables() {
        writeAllColumns(
                "variables-predicted",
                cells(2, 400)
                        .selectExpr(
                                "*",
                                "nvl(lag(x) OVER (PARTITION BY node ORDER BY time), x) AS previous",
                                "IF(id % 97 = 0, NULL, x) AS level")
                        .selectExpr(
                                "time",
                                "node",
                                "level",
                                "previous + pmod(hash(id, 1), 2) AS delayed",
                                "IF(id = 300, 1e300, x + abs(x - previous)) AS swing",
                                "round(30 * sqrt(level)) AS root"),
                job -> job.maxError("root", 1));
        Network limits = Network.ofNodes(
                spark.range(3).selectExpr("concat('s', id) AS node", "id AS x", "0 AS y", "4 * id AS limit"));
        writeAllColumns(
                "variables-bounds",
                cells(3, 100)
                        .selectExpr(
                                "time",
                                "node",
                                "pmod(hash(id, 1), 9000) - 3000 AS count",
                                "CASE id WHEN 5 THEN 0 WHEN 6 THEN 4.9e-324 WHEN 7 THEN double('NaN')"
                                        + " WHEN 8 THEN 1.7976931348623157e308 ELSE 1e-7 * sinh(randn(1) * 3) END AS flux",
                                "CAST(exp(randn(2)) AS float) AS gain",
                                "CAST(pmod(hash(id, 2), 9000) / 100 AS decimal(5, 2)) AS rain",
                                "x AS level"),
                job -> job.network(limits)
                        .maxRelativeError("count", 0.02)
                        .maxRelativeError("flux", 0.05)
                        .maxRelativeError("gain", 0.01)
                        .maxRelativeError("rain", 0.03)
                        .maxError("rain", 0.1)
                        .maxErrorColumn("level", "limit"));
    }

    private void writeShapes() {
        Dataset<Row> stacked = cells(6, 30)
                .where("pmod(hash(id), 5) > 0")
                .selectExpr(
                        "concat('s', n div 2) AS node",
                        "IF(n % 2 = 0, 'no2', 'pm') AS parameter",
                        "time",
                        "IF(id % 17 = 0, NULL, x) AS value");
        write(
                "variables-stacked",
                stacked,
                ReadOptions.defaults().variableColumn("parameter"),
                job -> job.maxError("pm", 2));
        Dataset<Row> table =
                cells(3, 90).selectExpr("time", "node", "x AS a", "hash(id) % 9 AS b", "string(x > 99) AS c");
        if (writeAllColumns("variables-appended", table.where("time < 40").drop("c"), job -> job.maxError("a", 3))) {
            Compress append = appending("variables-appended");
            append.run(table.where("time BETWEEN 40 AND 79").drop("a"));
            append.run(table.where("time >= 80").drop("a", "c"));
        }
        write(
                "variables-time-parts",
                cells(2, 70)
                        .selectExpr(
                                "2024 AS year",
                                "2 AS month",
                                "CAST(1 + time div 24 AS int) AS day",
                                "CAST(time % 24 AS int) AS hour",
                                "x AS level",
                                "node"),
                ALL_COLUMNS.timeColumns("year", "month", "day", "hour"),
                job -> job.maxRangeError(0.01));
    }

    /** A row {@code id} for each time and each node {@code n}, with a random whole number {@code x}. */
    private Dataset<Row> cells(int nodes, int steps) {
        return spark.range(0, (long) nodes * steps, 1, 1)
                .selectExpr(
                        "id",
                        "id div " + nodes + " AS time",
                        "id % " + nodes + " AS n",
                        "concat('s', id % " + nodes + ") AS node",
                        "double(pmod(hash(id, 0), 400)) AS x");
    }

    private static Compress appending(String name) {
        return Compress.to(location(name)).reading(ALL_COLUMNS).appending();
    }

    private static boolean writeAllColumns(String name, Dataset<Row> table, UnaryOperator<Compress> options) {
        return write(name, table, ALL_COLUMNS, options);
    }

    private Dataset<Row> hours(int first, int count) {
        return SENSORS.table(spark, first, count, Layout.LONG).toDataFrame();
    }

    private static Dataset<Row> values(Dataset<Row> table, String expression) {
        return table.selectExpr("time", "node", expression + " AS value");
    }

    private static String location(String name) {
        return GoldenFiles.FOLDER.resolve(name + ".arma").toString();
    }

    private static boolean write(String name, Dataset<Row> table, UnaryOperator<Compress> options) {
        return write(name, table, ReadOptions.defaults(), options);
    }

    private static boolean write(
            String name, Dataset<Row> table, ReadOptions reading, UnaryOperator<Compress> options) {
        boolean missing = !Files.exists(Path.of(location(name)));
        if (missing) {
            options.apply(Compress.to(location(name)).reading(reading)).run(table);
            Verify.of(location(name)).reading(reading).against(table);
        }
        return missing;
    }

    private static void design(String name, String method) {
        Path file = GoldenFiles.FOLDER.resolve(name);
        if (!Files.exists(file)) {
            Cli.run("design", "--response", "lowpass:1", "--orders", "6,10", "--method", method, "--output", file)
                    .succeeded();
        }
    }
}
