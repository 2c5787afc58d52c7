package org.armagraph.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Fit;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.paper.BoundEnforcer;
import org.armagraph.codec.paper.Orders;
import org.armagraph.codec.paper.predictive.PredictiveFit;
import org.armagraph.codec.paper.predictive.PredictiveFit.Objective;
import org.armagraph.codec.paper.spectral.SpectralFit;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.Method;
import org.armagraph.design.Response;
import org.armagraph.experiment.Chart.Score;
import org.armagraph.filter.interpolate.GraphPrior;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.Spectrum;
import org.armagraph.linalg.Dense;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;
import org.armagraph.table.Network;
import org.armagraph.table.read.Signals;

/**
 * Sections V-B to V-D of Liu, Isufi and Leus: interpolation, compression and prediction on the Molene temperatures. They
 * need dense matrices and hundreds of passes over a small table, so they run in one JVM, and larger tables are refused.
 */
public final class DataExperiments {
    private static final int LEAST_NODES = 8;
    private static final int MOST_NODES = 128;
    private static final int MOST_STEPS = 10_000;

    /** The snapshot that the paper compresses on its own, counted from 1. */
    private static final int SHOWN = 50;

    private static final BoundEnforcer UNBOUNDED = new BoundEnforcer(ValueType.DOUBLE, null);

    private final double[][] snapshots;
    private final Graph graph;
    private final Block block;
    private final int shown;
    private final double[] shownSnapshot;

    private DataExperiments(double[][] all, int every, Graph graph) {
        this.graph = graph;
        snapshots = IntStream.range(0, all.length)
                .filter(i -> i % every == 0)
                .mapToObj(i -> all[i])
                .toArray(double[][]::new);
        block = block(snapshots);
        shown = Math.min(SHOWN, all.length);
        shownSnapshot = all[shown - 1];
    }

    private static Block block(double[]... snapshots) {
        Block block = new Block(LongStream.range(0, snapshots.length).toArray(), snapshots[0].length);
        for (int cell = 0; cell < block.values().length; cell++) {
            block.set(cell, snapshots[cell % snapshots.length][cell / snapshots.length]);
        }
        return block;
    }

    /** The experiments on every {@code every}-th snapshot of a table. The network must be directed. */
    public static DataExperiments of(Signals signals, Network network, int every) {
        int nodes = signals.nodes().size();
        if (nodes < LEAST_NODES || nodes > MOST_NODES || signals.steps() > MOST_STEPS) {
            throw new BadInputException(
                    "the table has " + Messages.count(nodes, "node") + " and " + Messages.count(signals.steps(), "step")
                            + ", but the paper's experiments take " + LEAST_NODES + " to " + MOST_NODES
                            + " nodes and up to " + MOST_STEPS + " steps. Use 'armagraph sweep' for other data.");
        }
        Network.Aligned aligned = network.align(signals.nodes());
        if (!aligned.notInGraph().isEmpty()) {
            throw new BadInputException(
                    "the node " + Messages.quote(aligned.notInGraph().get(0)) + " has no position. Add it to --nodes.");
        }

        Signals snapshots = signals.aligned("reproduce");
        // Only arrays are collected, as those survive any serializer.
        double[][] all = snapshots
                .blocks(List.of(IntStream.range(0, nodes).toArray()), snapshots.spans(MOST_STEPS))
                .values()
                .flatMap(part -> IntStream.range(0, part.steps())
                        .mapToObj(step -> IntStream.range(0, nodes)
                                .mapToDouble(node -> part.value(part.cell(node, step)))
                                .toArray())
                        .iterator())
                .collect()
                .toArray(double[][]::new);
        if (!Arrays.stream(all).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new BadInputException(
                    "the table has gaps, and the paper's experiments need none. Fill them with 'armagraph interpolate'.");
        }
        try {
            Spectrum.of(Shift.of(aligned.graph()));
        } catch (BadInputException defective) {
            throw new BadInputException(
                    "the directed graph of these positions has no eigenbasis, which the paper's experiments need. Use 'armagraph sweep' for other data.",
                    defective);
        }
        return new DataExperiments(all, every, aligned.graph());
    }

    public List<Chart> run(Consumer<String> progress) {
        progress.accept("interpolating");
        Chart interpolation = interpolation();
        progress.accept("compressing spectra");
        Chart compression = compression("compression", "Spectral compression on the directed graph", this::coded);
        Chart single =
                compression("compression-snapshot", "Spectral compression of snapshot " + shown, this::codedAlone);
        progress.accept("predicting");
        return List.of(interpolation, compression, single, predictionByBits(), predictionByOrder());
    }

    private Chart interpolation() {
        Chart chart = new Chart("interpolation", "Interpolation of noisy readings", "percent known");
        int[] percents = IntStream.rangeClosed(1, 9).map(i -> 10 * i).toArray();
        Spectrum spectrum = Spectrum.of(Shift.of(graph.symmetrized()));
        for (int omega = 1; omega <= 2; omega++) {
            int weight = omega;
            List<List<double[][]>> estimates = IntStream.of(percents)
                    .parallel()
                    .mapToObj(percent -> interpolate(spectrum, weight, percent))
                    .toList();
            List<String> names = List.of("ARMA by CG", "exact", "FIR(20)");
            for (int i = 0; i < names.size(); i++) {
                int method = i;
                chart.add(
                        names.get(i) + ", omega " + omega,
                        percents,
                        percent -> score(estimates.get(percent / 10 - 1).stream()
                                .map(three -> three[method])
                                .toArray(double[][]::new)));
            }
        }
        return chart;
    }

    /**
     * Estimates each snapshot as (T + ωL)⁻¹ y in three ways: by conjugate gradients, by a dense inverse and by an FIR filter.
     * L is the normalised Laplacian, the diagonal matrix T selects a random {@code percent} of the nodes, and y holds their
     * readings plus the paper's Gaussian noise of variance 0.01.
     */
    private List<double[][]> interpolate(Spectrum spectrum, double omega, int percent) {
        int n = graph.size();
        Random random = new Random(percent);
        GraphPrior prior = new GraphPrior(graph, Shift.Kind.NORMALIZED_LAPLACIAN, omega);
        Shift shift = Shift.of(graph.symmetrized());
        List<Integer> order = new ArrayList<>(IntStream.range(0, n).boxed().toList());
        List<double[][]> estimates = new ArrayList<>();
        for (double[] snapshot : snapshots) {
            Collections.shuffle(order, random);
            double[] seen = new double[n];
            double[] solved = new double[n];
            Arrays.fill(solved, Double.NaN);
            // A tiny ridge keeps a component with no reading from making the matrix singular.
            double[][] system = shift.matrix()
                    .map((row, column, value) -> omega * value + (row == column ? 1e-12 : 0))
                    .toDense();
            for (int node : order.subList(0, Math.round(n * percent / 100f))) {
                seen[node] = snapshot[node] + 0.1 * random.nextGaussian();
                solved[node] = seen[node];
                system[node][node] += 1;
            }
            prior.smooth(new SignalWindow(new long[1], solved), 1e-2, 20);
            Arrays.setAll(solved, node -> Double.isNaN(solved[node]) ? 0 : solved[node]);
            double[][] inverse = Objects.requireNonNull(Dense.inverse(system));
            estimates.add(
                    new double[][] {solved, PackedComplex.combine(inverse, seen), frobeniusFit(spectrum, inverse, seen)
                    });
        }
        return estimates;
    }

    /**
     * p(L) x, for the polynomial p of degree 20 that minimises the Frobenius norm ‖p(L) − M‖. That is the least-squares fit
     * of p(λᵢ) to uᵢᵀ M uᵢ, where λᵢ and uᵢ are the eigenpairs of L.
     */
    private static double[] frobeniusFit(Spectrum spectrum, double[][] matrix, double[] signal) {
        double[] lambdas = spectrum.real();
        double[] diagonal = new double[lambdas.length];
        Arrays.setAll(diagonal, i -> Qr.dot(spectrum.mode(i), PackedComplex.combine(matrix, spectrum.mode(i)), 0));
        Response table = Response.table(lambdas, diagonal, PackedComplex.ones(0, lambdas.length));
        int order = (int)
                Math.min(20, Arrays.stream(lambdas).map(l -> l + 0.0).distinct().count() - 1);
        ArmaFilter fir = Design.of(table).method(Method.FIR).order(order).filter();
        double[] transform = spectrum.transform(signal);
        Arrays.setAll(transform, i -> transform[i] * fir.at(lambdas[i]));
        return spectrum.inverse(transform);
    }

    private Chart compression(String id, String title, Function<Fit, Score> measure) {
        Shift shift = Shift.of(graph);
        int[] orders = IntStream.of(2, 4, 6, 8, 12, 16, 20, 23, 26)
                .filter(k -> k < graph.size())
                .toArray();
        return new Chart(id, title, "order K")
                .add("ARMA", orders, k -> measure.apply(new SpectralFit(shift, Orders.summingTo(k), null, UNBOUNDED)))
                .add("FIR", orders, k -> measure.apply(new SpectralFit(shift, Orders.exactly(0, k), null, UNBOUNDED)));
    }

    private Chart predictionByBits() {
        Chart chart = new Chart("prediction-bits", "Linear prediction at K = 3", "bits B");
        int[] widths = {3, 5, 7, 9, 12};
        for (Graph each : List.of(graph, graph.symmetrized())) {
            chart.add(
                            "FIR, " + name(each),
                            widths,
                            bits -> predicted(each, Orders.exactly(0, 3), bits, Objective.RESIDUAL))
                    .add(
                            "ARMA, " + name(each),
                            widths,
                            bits -> predicted(each, Orders.summingTo(3), bits, Objective.RESIDUAL))
                    .add(
                            "ARMA with the default objective, " + name(each),
                            widths,
                            bits -> predicted(each, Orders.summingTo(3), bits, Objective.ERROR));
        }
        return chart.add(
                "plain rounding",
                widths,
                bits -> score(
                        Arrays.stream(snapshots).map(x -> rounded(x, bits)).toArray(double[][]::new)));
    }

    private Chart predictionByOrder() {
        Chart chart = new Chart("prediction-order", "Linear prediction with ARMA filters", "order K");
        for (Graph each : List.of(graph, graph.symmetrized())) {
            for (int bits : new int[] {3, 5, 7}) {
                chart.add(
                        bits + " bits, " + name(each),
                        new int[] {2, 3, 4, 6, 10},
                        k -> predicted(each, Orders.summingTo(k), bits, Objective.RESIDUAL));
            }
        }
        return chart;
    }

    private static String name(Graph graph) {
        return graph.isDirected() ? "directed" : "undirected";
    }

    /** Uniform quantisation, with 2^bits levels from the least value to the greatest. */
    private static double[] rounded(double[] signal, int bits) {
        DoubleSummaryStatistics range = Arrays.stream(signal).summaryStatistics();
        double step = Math.max(Double.MIN_NORMAL, (range.getMax() - range.getMin()) / ((1 << bits) - 1));
        return Arrays.stream(signal)
                .map(x -> range.getMin() + step * Math.rint((x - range.getMin()) / step))
                .toArray();
    }

    private Score predicted(Graph on, Orders orders, int bits, Objective objective) {
        return coded(PredictiveFit.start(
                Shift.of(on), orders, bits, PredictiveFit.Scope.PER_SNAPSHOT, objective, UNBOUNDED));
    }

    private Score coded(Fit fit) {
        Codec codec = fit.finish(List.of(block));
        Block restored = block.frame();
        codec.decode(codec.encode(block), restored);
        return score(IntStream.range(0, block.steps())
                .mapToObj(step -> IntStream.range(0, block.nodes())
                        .mapToDouble(node -> restored.values()[block.cell(node, step)])
                        .toArray())
                .toArray(double[][]::new));
    }

    /**
     * The error of the shown snapshot alone. The basis is still fitted to all snapshots, since gains that were fitted to
     * this one would store its whole spectrum.
     */
    private Score codedAlone(Fit fit) {
        Codec.Trace trace = fit.finish(List.of(block)).trace(block(shownSnapshot));
        long q = trace.coefficients().stream()
                        .filter(row -> row.term().equals("b"))
                        .count()
                - 1;
        return new Score(error(shownSnapshot, trace.restored().values()), "Q = " + q);
    }

    /** The mean of the RNMSEs of the snapshots that are not all 0, with their median and spread as its detail. */
    private Score score(double[][] estimates) {
        DescriptiveStatistics errors = new DescriptiveStatistics(IntStream.range(0, snapshots.length)
                .filter(step -> Arrays.stream(snapshots[step]).anyMatch(value -> value != 0))
                .mapToDouble(step -> error(snapshots[step], estimates[step]))
                .toArray());
        return new Score(
                errors.getMean(),
                String.format(
                        Locale.ROOT, "median %.2g, sd %.2g", errors.getPercentile(50), errors.getStandardDeviation()));
    }

    private static double error(double[] signal, double[] estimate) {
        double[] difference = PackedComplex.combine(new double[][] {signal, estimate}, new double[] {1, -1});
        return Math.sqrt(Qr.dot(difference, difference, 0) / Qr.dot(signal, signal, 0));
    }
}
