package org.armagraph.experiment;

import static org.armagraph.experiment.EarlierDesigns.LOWPASS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.Frequencies;
import org.armagraph.design.Method;
import org.armagraph.design.Prony;
import org.armagraph.design.Target;
import org.armagraph.experiment.Chart.Score;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.SparseMatrix;

/** Section V-A of Liu, Isufi and Leus: the ideal low-pass on grids and on random graphs. */
public final class DesignExperiments {
    private static final int POINTS = 100;
    private static final int GRAPHS = 100;
    private static final double EDGE_PROBABILITY = 0.1;
    /** The order of the filters whose responses are drawn. */
    private static final int DRAWN_ORDER = 16;

    private static final int BINS = 50;
    private static final String ORDER = "order K";
    private static final int[] EVEN_ORDERS =
            IntStream.rangeClosed(1, 15).map(k -> 2 * k).toArray();
    private static final int[] SOME_ORDERS = {2, 4, 6, 8, 12, 16, 20, 24, 30};
    private static final List<Method> PAPER_METHODS =
            List.of(Method.FIR, Method.PRONY_LS, Method.PRONY_PROJECTION, Method.ITERATIVE);
    /** A universal design is fitted on a grid of frequencies, and so serves any graph. */
    private static final Design UNIVERSAL = Design.of(LOWPASS);

    private DesignExperiments() {}

    /** Runs them all, with 100 / {@code every} random graphs where the paper has 100. */
    public static List<Chart> run(int every, Consumer<String> progress) {
        progress.accept("designing on grids");
        List<Chart> charts =
                new ArrayList<>(List.of(undirected(), directed(), undirectedResponses(), directedResponses()));
        progress.accept("designing on random graphs");
        List<Frequencies> spectra = IntStream.range(0, Math.max(1, GRAPHS / every))
                .mapToObj(seed -> randomSpectrum(POINTS, seed))
                .toList();
        charts.addAll(
                List.of(randomGraphs(spectra), histogram(spectra), convergence(), equalCost(100), equalCost(1000)));
        return charts;
    }

    private static Chart undirected() {
        Chart chart = new Chart("universal-undirected", "Universal low-pass on [0, 2]", ORDER);
        for (Method method : Method.values()) {
            chart.add(method.toString(), EVEN_ORDERS, k -> {
                Design.Result result = UNIVERSAL.method(method).order(k);
                return new Score(result.rnmse(), result.filter().toString());
            });
        }
        double[] grid = lambdas(Frequencies.interval(POINTS));
        return chart.addErrors("ARMA_K (Isufi et al.)", EVEN_ORDERS, k -> EarlierDesigns.armaK(List.of(grid), k))
                .addErrors(
                        "Butterworth (Shi et al.)",
                        EVEN_ORDERS,
                        k -> EarlierDesigns.error(grid, l -> EarlierDesigns.butterworth(l, k)));
    }

    private static Chart directed() {
        Chart chart = new Chart("universal-directed", "Universal low-pass on the unit disc, magnitude only", ORDER);
        for (Method method : PAPER_METHODS) {
            chart.add(method.toString(), EVEN_ORDERS, k -> {
                Design.Result result =
                        UNIVERSAL.on(Frequencies.disc(POINTS)).method(method).order(k);
                return new Score(result.magnitudeRnmse(), result.filter().toString());
            });
        }
        return chart;
    }

    /** On four times as many points as were fitted, which shows what happens between them. */
    private static Chart undirectedResponses() {
        double[] lambdas = lambdas(Frequencies.interval(4 * POINTS - 3));
        Chart chart = new Chart(
                        "response-undirected",
                        "Responses of order " + DRAWN_ORDER + " on [0, 2]",
                        "eigenvalue",
                        "response")
                .addPoints("wanted", lambdas, i -> LOWPASS.at(lambdas[i]));
        for (Method method : List.of(Method.FIR, Method.ITERATIVE, Method.REFINED)) {
            ArmaFilter filter = UNIVERSAL.method(method).order(DRAWN_ORDER).filter();
            chart.addPoints(method + ", " + filter, lambdas, i -> filter.at(lambdas[i]));
        }
        return chart;
    }

    /** The paper draws these over the unit disc. The wanted response depends only on |λ − 1|, so that is the x axis here. */
    private static Chart directedResponses() {
        Frequencies disc = Frequencies.disc(POINTS);
        double[] distances = new double[disc.size()];
        Arrays.setAll(distances, i -> disc.point(i).subtract(1).abs());
        Chart chart = new Chart(
                        "response-directed",
                        "Responses of order " + DRAWN_ORDER + " on the unit disc",
                        "distance of the eigenvalue from 1",
                        "magnitude")
                .addPoints("wanted", distances, i -> LOWPASS.at(distances[i]));
        for (Method method : List.of(Method.FIR, Method.ITERATIVE)) {
            ArmaFilter filter =
                    UNIVERSAL.on(disc).method(method).order(DRAWN_ORDER).filter();
            chart.addPoints(
                    method + ", " + filter,
                    distances,
                    i -> filter.at(disc.point(i)).abs());
        }
        return chart;
    }

    private static Chart histogram(List<Frequencies> spectra) {
        double[] centers = new double[BINS];
        Arrays.setAll(centers, bin -> (2.0 * bin + 1) / BINS);
        int[] counts = new int[BINS];
        spectra.stream()
                .flatMapToDouble(spectrum -> Arrays.stream(lambdas(spectrum)))
                .forEach(lambda -> counts[Math.min(BINS - 1, (int) (lambda / 2 * BINS))]++);
        return new Chart("eigenvalues", "Eigenvalues of the same Erdos-Renyi graphs", "eigenvalue", "percent")
                .addPoints("eigenvalues", centers, bin -> 100.0 * counts[bin] / (spectra.size() * POINTS));
    }

    private static Chart randomGraphs(List<Frequencies> spectra) {
        Chart chart = new Chart("erdos-renyi", "Low-pass on Erdos-Renyi graphs, mean of " + spectra.size(), ORDER);
        for (Method method : PAPER_METHODS) {
            chart.addErrors(
                    method.toString(),
                    SOME_ORDERS,
                    k -> mean(
                            spectra,
                            s -> UNIVERSAL.on(s).method(method).order(k).rnmse()));
        }
        int[] fromFour = Arrays.stream(SOME_ORDERS).filter(k -> k >= 4).toArray();
        return chart.addErrors(
                        "ARMA_K (Isufi et al.)",
                        SOME_ORDERS,
                        k -> EarlierDesigns.armaK(
                                spectra.stream().map(DesignExperiments::lambdas).toList(), k))
                .addErrors(
                        "gradient IIR (Shi et al.)",
                        fromFour,
                        k -> mean(spectra, s -> UNIVERSAL.on(s).orders(4, k - 4).rnmse()));
    }

    private static Chart convergence() {
        Chart chart = new Chart("convergence", "The iterative method from Prony's projection", "iteration");
        Target target = Target.of(Frequencies.interval(POINTS), LOWPASS);
        for (int[] orders : new int[][] {{4, 9}, {9, 10}, {9, 11}, {14, 9}}) {
            List<Double> errors = new ArrayList<>();
            ArmaFilter filter = new Prony(target, orders[0], orders[1]).iterate(Prony.ITERATIONS, errors::add);
            chart.addErrors(filter.toString(), IntStream.range(0, errors.size()).toArray(), errors::get);
        }
        return chart;
    }

    /** Compares filters that take the same number K of products with the shift. */
    private static Chart equalCost(int nodes) {
        double[] lambdas = lambdas(randomSpectrum(nodes, 0));
        int highest = EVEN_ORDERS[EVEN_ORDERS.length - 1];
        List<ArmaFilter> filters = IntStream.rangeClosed(1, highest)
                .boxed()
                .flatMap(p -> IntStream.rangeClosed(0, highest - p)
                        .mapToObj(q ->
                                UNIVERSAL.method(Method.ITERATIVE).orders(p, q).filter()))
                .toList();
        List<TruncatedCg> truncated = filters.parallelStream()
                .map(filter -> new TruncatedCg(filter, lambdas))
                .toList();
        return new Chart(
                        "cg-" + nodes,
                        "Universal filters at equal cost on a random graph of " + nodes + " nodes",
                        "products K")
                .add(
                        "ARMA by CG, PT + Q <= K",
                        EVEN_ORDERS,
                        k -> truncated.stream()
                                .flatMap(cg -> cg.within(k))
                                .min(Comparator.comparingDouble(Score::error))
                                .orElseThrow())
                .addErrors(
                        "fir",
                        EVEN_ORDERS,
                        k -> EarlierDesigns.error(
                                lambdas, UNIVERSAL.method(Method.FIR).order(k).filter()::at))
                .addErrors(
                        "Butterworth, 30 gradient steps",
                        EVEN_ORDERS,
                        k -> EarlierDesigns.error(lambdas, l -> EarlierDesigns.butterworth(l, k, 30)));
    }

    /**
     * The paper's Algorithm 1, stopped early: T steps of conjugate gradients on a(L) y = b(L) x, for white noise x. It runs
     * in the eigenbasis of L, where the iterates are the same and both matrices are diagonal.
     */
    private static final class TruncatedCg {
        private final ArmaFilter filter;
        private final double[] lambdas;
        private final double[] a;
        private final double[] b;

        TruncatedCg(ArmaFilter filter, double[] lambdas) {
            this.filter = filter;
            this.lambdas = lambdas;
            a = values(filter.a());
            b = values(filter.b());
        }

        private double[] values(double[] coefficients) {
            return Arrays.stream(lambdas)
                    .map(l -> filter.basis()
                            .evaluate(coefficients, new Complex(l))
                            .getReal())
                    .toArray();
        }

        /** The RNMSE of the response yᵢ / xᵢ after the most steps T with PT + Q ≤ {@code products}; none if T would be 0. */
        Stream<Score> within(int products) {
            int iterations = Math.floorDiv(products - filter.q(), filter.p());
            if (iterations < 1) {
                return Stream.empty();
            }
            Random random = new Random(1);
            double[] input = new double[lambdas.length * LANES];
            double[] right = new double[input.length];
            double[] output = new double[input.length];
            for (int at = 0; at < input.length; at += LANES) {
                input[at] = random.nextGaussian();
                right[at] = b[at / LANES] * input[at];
            }
            Krylov.conjugateGradient(a.length)
                    .solve(Krylov.Operator.of(SparseMatrix.diagonal(a)), right, output, 1e-3, iterations);
            double[] response = new double[a.length];
            Arrays.setAll(response, i -> output[i * LANES] / input[i * LANES]);
            double error = EarlierDesigns.error(lambdas, l -> response[Arrays.binarySearch(lambdas, l)]);
            return Stream.of(new Score(error, filter + " T=" + iterations));
        }
    }

    private static Frequencies randomSpectrum(int nodes, long seed) {
        Random random = new Random(seed);
        int[] pairs = IntStream.range(0, nodes * nodes)
                .filter(pair -> pair / nodes < pair % nodes && random.nextDouble() < EDGE_PROBABILITY)
                .toArray();
        return Frequencies.of(Shift.of(Graph.undirected(
                nodes,
                Arrays.stream(pairs).map(pair -> pair / nodes).toArray(),
                Arrays.stream(pairs).map(pair -> pair % nodes).toArray(),
                Arrays.stream(pairs).mapToDouble(pair -> 1).toArray())));
    }

    private static double[] lambdas(Frequencies points) {
        return IntStream.range(0, points.size())
                .mapToDouble(i -> points.point(i).getReal())
                .sorted()
                .toArray();
    }

    private static double mean(List<Frequencies> spectra, ToDoubleFunction<Frequencies> error) {
        return spectra.stream().mapToDouble(error).average().orElseThrow();
    }
}
