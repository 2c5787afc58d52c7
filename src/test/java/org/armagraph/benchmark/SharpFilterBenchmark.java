package org.armagraph.benchmark;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.IdealBand;
import org.armagraph.design.Response;
import org.armagraph.filter.Plan;
import org.armagraph.filter.Planner;
import org.armagraph.filter.Solver;
import org.armagraph.graph.Coordinates;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.Spectrum;
import org.armagraph.graph.TestGraphs;

/**
 * Times sharp filters on one core: {@code cg} on an ARMA(4,9) low-pass beside SciPy, and {@code lowpass:0.03} beside
 * PyGSP. It also measures the latter's error against a dense spectrum. The graphs are planar, but {@code cg} also gets
 * a random one and one in space, whose factors fill in.
 */
public final class SharpFilterBenchmark {
    private static final long SNAPSHOTS = 1000;

    private SharpFilterBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        accuracy();
        ArmaFilter filter = Design.of(Response.parse("lowpass:1").transition(0.2))
                .orders(4, 9)
                .filter();
        fourthOrder(TestGraphs.planar(2000), filter);
        fourthOrder(TestGraphs.planar(100_000), filter);
        fourthOrder(TestGraphs.random(new Random(1), 100_000, 300_000, 1).symmetrized(), filter);
        fourthOrder(cube(100_000), filter);
        narrowBand(100_000);
    }

    private static double[] noise(int length) {
        Random random = new Random(1);
        return DoubleStream.generate(random::nextGaussian).limit(length).toArray();
    }

    private static IdealBand band(Shift shift) {
        return new IdealBand(Response.parse("lowpass:0.03"), FrequencyDomain.of(shift), Planner.RIPPLE);
    }

    private static Planner planner(Shift shift, Solver solver) {
        return new Planner(shift, solver, Planner.TOLERANCE, Planner.MAX_ITERATIONS, SNAPSHOTS);
    }

    private static void accuracy() {
        Shift shift = Shift.of(TestGraphs.planar(2500));
        Spectrum spectrum = Spectrum.of(shift);
        double[] frequencies = spectrum.real();
        double[] x = noise(shift.size());
        for (Solver solver : List.of(Solver.AUTO, Solver.CHEBYSHEV)) {
            Plan plan = planner(shift, solver).plan(band(shift));
            double[] y = new double[x.length];
            plan.open().apply(x, y, 1);
            double[] given = spectrum.transform(x);
            double[] filtered = spectrum.transform(y);
            double errors = 0;
            double kept = 0;
            for (int k = 0; k < frequencies.length; k++) {
                double wanted = frequencies[k] < 0.0285 ? given[k] : 0;
                errors += Math.abs(frequencies[k] - 0.03) < 0.0015 ? 0 : Math.pow(filtered[k] - wanted, 2);
                kept += wanted * wanted;
            }
            System.out.printf(
                    Locale.ROOT,
                    "2,500 nodes, lowpass:0.03 on noise: relative error %.1e outside the transition band, by %s%n",
                    Math.sqrt(errors / kept),
                    plan);
        }
    }

    /** Millions of values a second, and the seconds of set-up. */
    private static double[] time(Supplier<Plan> planning, double[] x, double[] y, int steps) {
        double start = FilterBenchmark.seconds();
        Plan plan = planning.get();
        double setUp = FilterBenchmark.seconds() - start;
        Plan.Session session = plan.open();
        double best = Double.POSITIVE_INFINITY;
        for (int run = 0; run < 2 || FilterBenchmark.seconds() < start + setUp + 3; run++) {
            double before = FilterBenchmark.seconds();
            session.apply(x, y, steps).require(step -> "step " + step);
            best = Math.min(best, FilterBenchmark.seconds() - before);
        }
        System.out.printf(
                Locale.ROOT,
                "%,d nodes: %.2f M values/s after %.2f s of set-up, by %s%n",
                plan.size(),
                x.length / best / 1e6,
                setUp,
                plan);
        return new double[] {x.length / best / 1e6, setUp};
    }

    private static void compare(String peer, double theirs, double[] ours, int size) {
        double millions = (double) SNAPSHOTS * size / 1e6;
        System.out.printf(
                Locale.ROOT,
                "  %s: %.3f M values/s. Ours is %.1f times as fast, or %.1f with set-up over %,d snapshots%n",
                peer,
                theirs,
                ours[0] / theirs,
                millions / theirs / (ours[1] + millions / ours[0]),
                SNAPSHOTS);
    }

    /** Six nearest neighbours among random points in a cube. */
    private static Graph cube(int size) {
        double[][] axes = TestGraphs.axes(size, 1);
        return Graph.nearestNeighbors(
                        Coordinates.planar(
                                axes[0], axes[1], new Random(2).doubles(size).toArray()),
                        6)
                .symmetrized();
    }

    private static void fourthOrder(Graph graph, ArmaFilter filter) throws IOException, InterruptedException {
        Shift shift = Shift.of(graph);
        int size = graph.size();
        int steps = size <= 10_000 ? 256 : 16;
        double[] x = noise(size * steps);
        double[] y = new double[x.length];
        double[] ours = time(() -> planner(shift, Solver.CG).plan(filter), x, y, steps);
        double[] samples = IntStream.range(0, 1024)
                .mapToDouble(j -> filter.at(1 + Math.cos(Math.PI * (j + 0.5) / 1024)))
                .toArray();
        Map<String, Double> scipy = FilterBenchmark.peer("series", shift.matrix(), steps, x, y, samples);
        compare(
                String.format(
                        Locale.ROOT,
                        "SciPy's recurrence of order %.0f, where our error is %.1e",
                        scipy.get("chebyshev-order"),
                        scipy.get("cg-error")),
                scipy.get("chebyshev"),
                ours,
                size);
        compare(
                "the same against auto",
                scipy.get("chebyshev"),
                time(() -> planner(shift, Solver.AUTO).plan(filter), x, y, steps),
                size);
    }

    private static void narrowBand(int size) throws IOException, InterruptedException {
        Shift shift = Shift.of(TestGraphs.planar(size));
        double[] x = noise(size * 16);
        double[] y = new double[x.length];
        double[] ours = time(() -> planner(shift, Solver.AUTO).plan(band(shift)), x, y, 16);
        double[] polynomial = band(shift).polynomial().orElseThrow();
        compare(
                "PyGSP's Chebyshev of order " + (polynomial.length - 1),
                FilterBenchmark.peer("pygsp", shift.matrix(), 16, x, y, polynomial)
                        .get("pygsp"),
                ours,
                size);
    }
}
