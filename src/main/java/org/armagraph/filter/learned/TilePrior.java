package org.armagraph.filter.learned;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.graph.Graph;
import org.jspecify.annotations.Nullable;

/**
 * The learned prior of one tile: one or more {@link Autoregression}s, whose estimates are averaged. They differ in the
 * order of the nodes and the direction of time. Each is fitted by stochastic EM: the gaps are drawn from the posterior,
 * and the coefficients are fitted to the series so completed. Gross outliers count as gaps throughout.
 */
public final class TilePrior implements Serializable {
    /** A node with fewer readings than this has about as many coefficients. */
    public static final int LEAST_READINGS = 60;

    // The tolerances of Posterior.solve: for an estimate that only feeds the next step, and for one that is handed
    // out.
    private static final double ROUGH = 0.05;
    private static final double FINE = 2e-3;

    /**
     * A node's memory is about 1 / (1 − the sum of its own lags' coefficients) steps. The overlap must be this many
     * times as long, so that the seam between windows does not show.
     */
    private static final double MEMORIES = 4;

    private static final int SIMILAR = 7;

    /** The nodes that are modelled. The others have too few readings, or constant ones. */
    public final NodeTile tile;

    public final Standardization units;

    /** For each modelled node, the indices of the few that resemble it most. */
    public final int[][] similar;

    /** In steps, or 0 if there is no cycle. */
    public final int period;

    private final MedianScreen screen;
    private final Autoregression[] models;
    private final double step;
    private final int overlap;

    private TilePrior(
            NodeTile tile, SignalWindow sample, Graph graph, double step, int overlap, LearningBudget budget) {
        this.tile = tile;
        this.step = step;
        this.overlap = overlap;
        units = new Standardization(sample);
        double[][] z = units.forward(sample);
        Similarity similarity = new Similarity(z, graph);
        period = similarity.period;
        similar = Arrays.stream(similarity.ranked)
                .map(others -> Arrays.copyOf(others, Math.min(SIMILAR, others.length)))
                .toArray(int[][]::new);
        screen = new MedianScreen(z, similar);
        double[][] screened = without(z, screen.find(z));
        models = new Autoregression[budget.members()];
        SplittableRandom random = new SplittableRandom(1);
        for (int member = 0; member < models.length; member++) {
            models[member] = new Autoregression(
                    similarity, random.ints(z.length).toArray(), budget.neighbors(), member % 2 == 1);
            TileState state = new TileState(models[member], screened, sample.times(), step, period);
            regression(state).fit();
            runEm(state, new Posterior(state), budget.rounds(), random);
        }
    }

    private TilePrior(TilePrior other, NodeTile tile, Autoregression[] models) {
        this.tile = tile;
        this.models = models;
        units = other.units;
        similar = other.similar;
        period = other.period;
        screen = other.screen;
        step = other.step;
        overlap = other.overlap;
    }

    private WeightedRidge regression(TileState state) {
        return new WeightedRidge(state, Math.max(0.5, 1 - MEMORIES / overlap));
    }

    private void runEm(TileState state, Posterior posterior, int rounds, SplittableRandom random) {
        for (int round = 0; round < rounds; round++) {
            state.weighRobustly(round > 0);
            posterior.solve(ROUGH, random);
            regression(state).fit();
        }
    }

    /** This prior for windows that hold just the nodes of the tile on which it was fitted. */
    public TilePrior within(NodeTile whole) {
        return new TilePrior(this, new NodeTile(whole.placesOf(tile), tile.core), models);
    }

    /**
     * This prior after one more round of EM, on a sample in which further readings are hidden. Its regressions then no
     * longer hold those readings, so they test it fairly. A fit from scratch would not do: EM converges slowly on
     * smooth fields, and with more gaps it ends at a worse model than the one that is to be judged.
     */
    public TilePrior refitted(SignalWindow masked) {
        double[][] z = standardize(masked);
        double[][] screened = without(z, outliers(z));
        Autoregression[] copies = Arrays.stream(models).map(Autoregression::new).toArray(Autoregression[]::new);
        SplittableRandom random = new SplittableRandom(2);
        for (Autoregression model : copies) {
            TileState state = new TileState(model, screened, masked.times(), step, period);
            Posterior posterior = new Posterior(state);
            posterior.solve(ROUGH, null);
            runEm(state, posterior, 1, random);
        }
        return new TilePrior(this, tile, copies);
    }

    /**
     * Fits a tile, unless none of its own nodes has enough readings.
     *
     * @param sample some stretches of the tile's series
     * @param graph undirected, on the tile's nodes
     * @param step the usual time step
     * @param overlap the steps by which the windows to be filled reach beyond their blocks
     */
    public static @Nullable TilePrior fit(
            NodeTile tile, SignalWindow sample, Graph graph, double step, int overlap, LearningBudget budget) {
        int[] places = IntStream.range(0, sample.nodes())
                .filter(node -> {
                    DoubleSummaryStatistics readings = Arrays.stream(sample.series(node))
                            .filter(Double::isFinite)
                            .summaryStatistics();
                    return readings.getCount() >= LEAST_READINGS && readings.getMin() < readings.getMax();
                })
                .toArray();
        NodeTile modelled = tile.keep(places);
        return modelled.core == 0
                ? null
                : new TilePrior(modelled, sample.select(places), graph.select(places), step, overlap, budget);
    }

    /** A copy of some series in which the cells {@code node * steps + step} are gaps. */
    public static double[][] without(double[][] z, BitSet cells) {
        double[][] copy = Arrays.stream(z).map(double[]::clone).toArray(double[][]::new);
        cells.stream().forEach(cell -> copy[cell / z[0].length][cell % z[0].length] = Double.NaN);
        return copy;
    }

    /** The standardised series of the modelled nodes, out of a window of the whole graph. */
    public double[][] standardize(SignalWindow window) {
        return units.forward(window.select(tile.nodes));
    }

    /**
     * For each modelled node, the nodes that appear in some innovation along with it. Only they bear on its conditional
     * mean.
     */
    public int[][] markovBlankets() {
        BitSet[] markovBlankets = new BitSet[tile.nodes.length];
        Arrays.setAll(markovBlankets, node -> new BitSet());
        for (Autoregression model : models) {
            for (int[] sources : model.sources) {
                BitSet together = new BitSet();
                Arrays.stream(sources)
                        .filter(source -> source < markovBlankets.length)
                        .forEach(together::set);
                together.stream().forEach(node -> markovBlankets[node].or(together));
            }
        }
        return Arrays.stream(markovBlankets)
                .map(blanket -> blanket.stream().toArray())
                .toArray(int[][]::new);
    }

    /** The cells of standardised series that are gross outliers. */
    public BitSet outliers(double[][] z) {
        return screen.find(z);
    }

    /** Whether the most similar nodes jump along with a reading of standardised series. */
    public boolean isShared(double[][] z, int node, int step) {
        return screen.isShared(z, node, step);
    }

    /**
     * Writes into {@code filled} the estimates for the gaps that the tile's own nodes have in {@code window}. It leaves
     * out any stretch in which the whole tile is silent for an overlap, as a window may then see neither end of it.
     */
    public void fill(SignalWindow window, SignalWindow filled) {
        int steps = window.steps();
        double[][] z = standardize(window);
        if (Arrays.stream(z, 0, tile.core).flatMapToDouble(Arrays::stream).noneMatch(Double::isNaN)) {
            return;
        }
        double[][] estimates = mean(without(z, outliers(z)), window.times(), (state, posterior) -> {
            state.weighRobustly(false);
            posterior.solve(FINE, null);
            return state.z;
        });
        BitSet outages = longOutages(z);
        for (int place = 0; place < tile.core; place++) {
            for (int t = 0; t < steps; t++) {
                if (Double.isNaN(z[place][t]) && !outages.get(t)) {
                    filled.values()[tile.nodes[place] * steps + t] = units.back(place, estimates[place][t]);
                }
            }
        }
    }

    /** The mean of each cell given all other readings of standardised series, which is a filled value at a gap. */
    public double[][] expected(double[][] z, long[] times) {
        return mean(z, times, (state, posterior) -> Posterior.leaveOneOut(state));
    }

    /**
     * The mean over the models of the rows that a function derives from each state, once its gaps are roughly filled.
     */
    private double[][] mean(double[][] z, long[] times, BiFunction<TileState, Posterior, double[][]> rows) {
        double[][] mean = new double[z.length][times.length];
        for (Autoregression model : models) {
            TileState state = new TileState(model, z, times, step, period);
            Posterior posterior = new Posterior(state);
            posterior.solve(ROUGH, null);
            double[][] own = rows.apply(state, posterior);
            for (int node = 0; node < z.length; node++) {
                for (int t = 0; t < times.length; t++) {
                    mean[node][t] += own[node][state.place(t)] / models.length;
                }
            }
        }
        return mean;
    }

    /** The steps of the stretches, an overlap long or more, in which no node has a reading. */
    private BitSet longOutages(double[][] z) {
        BitSet outages = new BitSet();
        for (int t = 0, start = 0; t < z[0].length; t++) {
            for (int node = 0; node < z.length && start <= t; node++) {
                start = Double.isNaN(z[node][t]) ? start : t + 1;
            }
            if (t + 1 - start >= overlap) {
                outages.set(start, t + 1);
            }
        }
        return outages;
    }
}
