package org.armagraph.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.armagraph.SharedData;
import org.armagraph.TestSpark;
import org.armagraph.filter.interpolate.Prior;
import org.armagraph.job.Detect;
import org.armagraph.job.Interpolate;
import org.armagraph.table.Destination;
import org.armagraph.table.Network;
import org.armagraph.table.ReadOptions;
import org.jspecify.annotations.Nullable;

/**
 * Damages real data sets, and measures how well {@code interpolate} and {@code detect} undo it, from file to file. The
 * arguments are a scratch folder, and perhaps a pattern for the names of the cases to run.
 */
public final class RepairBenchmark {
    private final SparkSession spark = TestSpark.session();
    private final Path work;
    private final String wanted;

    private RepairBenchmark(Path work, String wanted) {
        this.work = work;
        this.wanted = wanted;
    }

    /** The part of a set that is used, by step and node, and its graph if it has one. */
    private record Data(
            List<String> ids,
            List<String> times,
            double[][] truth,
            @Nullable Network network) {
        static Data of(String set, int nodes, int steps) {
            List<String[]> rows = SharedData.rows(SharedData.signalsFile(set));
            int first = Math.max(1, rows.size() - steps);
            List<String> ids = Arrays.stream(rows.get(0)).skip(1).limit(nodes).toList();
            Path positions = SharedData.path(set).resolve("nodes.csv");
            return new Data(
                    ids,
                    rows.stream().skip(first).map(row -> row[0]).toList(),
                    numbers(rows.subList(first, rows.size()), ids.size()),
                    Files.exists(positions)
                            ? Network.read(new Configuration(), positions.toString(), null, ReadOptions.defaults())
                            : null);
        }

        /** The first nodes that have no gap. The printed error is over all gaps, so the true one must be known at all. */
        Data complete(int nodes) {
            int[] kept = IntStream.range(0, ids.size())
                    .filter(node -> Arrays.stream(truth).noneMatch(row -> Double.isNaN(row[node])))
                    .limit(nodes)
                    .toArray();
            return new Data(
                    Arrays.stream(kept).mapToObj(ids::get).toList(),
                    times,
                    Arrays.stream(truth)
                            .map(row -> Arrays.stream(kept)
                                    .mapToDouble(node -> row[node])
                                    .toArray())
                            .toArray(double[][]::new),
                    network);
        }

        double[][] damaged(BiConsumer<double[][], Random> damage, int seed) {
            double[][] copy = Arrays.stream(truth).map(double[]::clone).toArray(double[][]::new);
            damage.accept(copy, new Random(seed));
            return copy;
        }
    }

    public static void main(String[] args) throws IOException {
        RepairBenchmark benchmark = new RepairBenchmark(Path.of(args[0]), args.length > 1 ? args[1] : ".*");
        benchmark.run();
        benchmark.spark.stop();
    }

    private void run() throws IOException {
        Data air = Data.of("aqi36", 36, Integer.MAX_VALUE);
        List<String[]> withheld = SharedData.rows(SharedData.path("aqi36/withheld.csv.gz"));
        fill(
                "fill aqi36",
                air,
                numbers(withheld.subList(1, withheld.size()), 36),
                step -> Integer.parseInt(air.times.get(step).substring(5, 7)) % 3 == 0);
        Data molene = Data.of("molene", 32, 744);
        for (int seed = 1; seed <= 3; seed++) {
            fill("fill molene outages " + seed, molene, molene.damaged(RepairBenchmark::outages, seed), step -> true);
            detect("detect molene spikes " + seed, molene, molene.damaged(RepairBenchmark::spikes, seed));
        }
        fill(
                "fill molene random",
                molene,
                molene.damaged((values, random) -> scatter(values, random, 0), 1),
                step -> true);
        fill(
                "fill molene spikes",
                molene,
                molene.damaged((values, random) -> scatter(values, random, 40), 1),
                step -> true);
        detect("detect molene clean", molene, molene.truth);
        for (String set : List.of("era5-uk-t2m", "noaa-hourly", "danube", "montevideo-bus", "swiss-meters")) {
            if (("fill " + set).matches(wanted) || ("detect " + set).matches(wanted)) {
                Data data = Data.of(set, 100, 2000);
                Data whole = Data.of(set, Integer.MAX_VALUE, 2000).complete(100);
                fill("fill " + set, whole, whole.damaged(RepairBenchmark::outages, 1), step -> true);
                detect("detect " + set, data, data.truth);
            }
        }
        Data era5 = Data.of("era5-uk-t2m", Integer.MAX_VALUE, 744);
        detect("detect all of era5 clean", era5, era5.truth);
        detect("detect all of era5 spikes", era5, era5.damaged(RepairBenchmark::spikes, 1));
    }

    private static double[][] numbers(List<String[]> rows, int nodes) {
        return rows.stream()
                .map(row -> Arrays.stream(row, 1, nodes + 1)
                        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** At each node, one outage of 24 steps for every 240. */
    private static void outages(double[][] values, Random random) {
        for (int node = 0; node < values[0].length; node++) {
            for (int start :
                    random.ints(values.length / 240, 0, values.length - 24).toArray()) {
                for (int step = start; step < start + 24; step++) {
                    values[step][node] = Double.NaN;
                }
            }
        }
    }

    /** Removes a fifth of the readings, and adds a spike to 0.2% of the rest. */
    private static void scatter(double[][] values, Random random, double spike) {
        for (double[] row : values) {
            Arrays.setAll(
                    row,
                    node -> random.nextInt(5) == 0 ? Double.NaN : row[node] + (random.nextInt(500) == 0 ? spike : 0));
        }
    }

    /** Moves 0.1% of the readings up or down by 5. */
    private static void spikes(double[][] values, Random random) {
        int cells = values.length * values[0].length;
        random.ints(0, cells)
                .distinct()
                .limit(Math.round(cells / 1000.0))
                .boxed()
                .toList()
                .forEach(cell -> values[cell % values.length][cell / values.length] += random.nextBoolean() ? 5 : -5);
    }

    /** Writes a wide table, with steps for times. */
    private String write(Data data, double[][] values) throws IOException {
        Stream<String> rows = IntStream.range(0, values.length)
                .mapToObj(step -> Arrays.stream(values[step])
                        .mapToObj(value -> Double.isNaN(value) ? "" : "" + value)
                        .collect(Collectors.joining(",", step + ",", "")));
        return Files.write(
                        work.resolve("in.csv"),
                        Stream.concat(Stream.of("time," + String.join(",", data.ids)), rows)
                                .toList())
                .toString();
    }

    private Destination output() {
        return Destination.of(work.resolve("out.csv").toString()).overwriting();
    }

    private List<String[]> written() {
        return SharedData.rows(work.resolve("out.csv")).stream().skip(1).toList();
    }

    private void fill(String name, Data data, double[][] given, IntPredicate scored) throws IOException {
        for (Prior prior : name.matches(wanted) ? List.of(Prior.AUTO, Prior.JOINT) : List.<Prior>of()) {
            Interpolate job = (data.network == null ? Interpolate.create() : Interpolate.on(data.network))
                    .prior(prior)
                    .uncertainty();
            long start = System.nanoTime();
            Interpolate.Result result = job.write(spark, write(data, given), output());
            double seconds = (double) (System.nanoTime() - start) / 1e9;
            List<double[]> errors = written().stream()
                    .filter(row -> row[3].equals("true") && scored.test(Integer.parseInt(row[0])))
                    .map(row -> new double[] {
                        Math.abs(Double.parseDouble(row[2])
                                - data.truth[Integer.parseInt(row[0])][data.ids.indexOf(row[1])]),
                        Double.parseDouble(row[4])
                    })
                    .filter(pair -> !Double.isNaN(pair[0]))
                    .toList();
            System.out.printf(
                    Locale.ROOT,
                    "%-24s %-5s -> %-7s MAE %.4g, RMSE %.3g, printed %.3g; 90%% intervals cover %.1f%% of %,d; %.0f s%n",
                    name,
                    prior,
                    result.priors().get("value"),
                    errors.stream().mapToDouble(pair -> pair[0]).average().orElseThrow(),
                    Math.sqrt(errors.stream()
                            .mapToDouble(pair -> pair[0] * pair[0])
                            .average()
                            .orElseThrow()),
                    result.heldOutError(),
                    errors.stream()
                            .mapToDouble(pair -> pair[0] <= 1.645 * pair[1] ? 100 : 0)
                            .average()
                            .orElseThrow(),
                    errors.size(),
                    seconds);
        }
    }

    private void detect(String name, Data data, double[][] given) throws IOException {
        if (!name.matches(wanted)) {
            return;
        }
        Detect.Result result = (data.network == null ? Detect.create() : Detect.on(data.network))
                .write(spark, write(data, given), output());
        long planted = IntStream.range(0, given.length)
                .mapToLong(step -> IntStream.range(0, data.ids.size())
                        .filter(node -> Math.abs(given[step][node] - data.truth[step][node]) > 0)
                        .count())
                .sum();
        long found = written().stream()
                .filter(row ->
                        Double.parseDouble(row[2]) != data.truth[Integer.parseInt(row[0])][data.ids.indexOf(row[1])])
                .count();
        System.out.printf(
                Locale.ROOT,
                "%-26s flags %,d (%.3f%%), with %,d of the %,d planted; %s%n",
                name,
                result.suspects(),
                100.0 * (double) result.suspects() / (double) result.readings(),
                found,
                planted,
                result.kinds());
    }
}
