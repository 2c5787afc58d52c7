package org.armagraph.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;
import org.armagraph.design.Response;
import org.armagraph.filter.Solver;
import org.armagraph.graph.Shift;
import org.armagraph.job.Filter;
import org.armagraph.table.Destination;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;

/**
 * Filters 16 snapshots of a million-node planar graph from Parquet to Parquet, on two cores. Run it with {@code -Xmx4g}.
 * The arguments are solvers, and the default is {@code auto}.
 */
public final class MillionNodeBenchmark {
    private static final int NODES = 1_000_000;
    private static final int STEPS = 16;

    private MillionNodeBenchmark() {}

    public static void main(String[] args) throws IOException {
        Path folder = Files.createTempDirectory("armagraph-million");
        try (SparkSession spark = TestSpark.session()) {
            spark.sparkContext().setLogLevel("WARN");
            String nodes = folder.resolve("nodes").toString();
            String input = folder.resolve("input").toString();
            String output = folder.resolve("output").toString();
            spark.range(NODES)
                    .selectExpr("id as node", "rand(1) as x", "rand(7) as y")
                    .write()
                    .parquet(nodes);
            spark.range((long) NODES * STEPS)
                    .selectExpr("id div " + NODES + " as time", "id % " + NODES + " as node", "1 + randn(3) as value")
                    .write()
                    .parquet(input);
            for (String solver : args.length > 0 ? args : new String[] {"auto"}) {
                long start = System.nanoTime();
                Network network =
                        Network.read(spark.sparkContext().hadoopConfiguration(), nodes, null, ReadOptions.defaults());
                Filter.Result result = Filter.of(Response.parse("tikhonov:100"), network)
                        .shift(Shift.Kind.LAPLACIAN)
                        .solver(Solver.parse(solver))
                        .notes(note -> System.out.printf(
                                Locale.ROOT, "%5.1f s  %s%n", (System.nanoTime() - start) / 1e9, note))
                        .write(spark, input, Destination.of(output).overwriting());
                double seconds = (System.nanoTime() - start) / 1e9;
                Row before = moments(spark, input);
                Row after = moments(spark, output);
                // On the combinatorial Laplacian, smoothing keeps the mean.
                if (after.getLong(0) != before.getLong(0)
                        || Math.abs(after.getDouble(1) - before.getDouble(1)) > 1e-5) {
                    throw new IllegalStateException(before + " became " + after);
                }
                System.out.printf(
                        Locale.ROOT,
                        "%,d nodes x %d steps by %s: %.1f s in a heap of %,d MB; standard deviation %.3f -> %.3f%n",
                        result.nodes(),
                        result.steps(),
                        result.solver(),
                        seconds,
                        Runtime.getRuntime().maxMemory() >> 20,
                        before.getDouble(2),
                        after.getDouble(2));
            }
        } finally {
            FileUtils.deleteDirectory(folder.toFile());
        }
    }

    private static Row moments(SparkSession spark, String table) {
        return spark.read()
                .parquet(table)
                .selectExpr("count(value)", "avg(value)", "stddev(value)")
                .first();
    }
}
