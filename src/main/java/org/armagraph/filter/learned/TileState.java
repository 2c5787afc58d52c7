package org.armagraph.filter.learned;

import java.util.Arrays;
import org.armagraph.filter.interpolate.SignalWindow;

/**
 * The working arrays of one {@link Autoregression} on one window: the series in the model's direction of time, with a
 * current estimate in every gap, and a weight for every innovation. Each row has a margin on both sides as long as the
 * longest lag, where the weights are 0. The cells just before the first step are unknowns too, so the first innovations
 * count like any other.
 */
final class TileState {
    private static final int HARMONICS = 3;

    /** The degrees of freedom of the innovations' Student-t distribution. */
    private static final double DEGREES_OF_FREEDOM = 8;

    /** An innovation's weight in the local variance falls by this factor with each step of distance. */
    private static final double DECAY = 0.5;

    /** The tile's local variance counts for this many of a node's own innovations. */
    private static final double TILE_WEIGHT = 4;

    /** The mean magnitude of a standard normal variable. */
    static final double MEAN_MAGNITUDE = 0.8;

    /** An innovation counts as at most this many standard deviations in any estimate of their size. */
    static final double CLIP = 10;

    final Autoregression model;

    // The places of the first step, and of the one after the last.
    final int from;
    final int to;

    /** The nodes' rows, and then the deterministic ones: 1, and the sines and cosines of the cycle. */
    final double[][] z;

    final boolean[][] missing;

    /** The inverse variance of each innovation. */
    final double[][] weights;

    /** The factor on the weights of each step, which is below 1 where its lags reach across absent times. */
    private final double[] continuity;

    /** From standardised series with NaN for a gap. The gaps start on straight lines. */
    TileState(Autoregression model, double[][] series, long[] times, double step, int period) {
        this.model = model;
        int nodes = model.nodes();
        from = model.longestLag();
        to = from + times.length;
        z = new double[nodes + deterministicRows(period)][to + from];
        missing = new boolean[nodes][to + from];
        weights = new double[nodes][to + from];
        continuity = new double[to + from];
        for (int t = 0; t < times.length; t++) {
            int back = model.reversed
                    ? Math.min(times.length - 1, t + Autoregression.OWN_LAGS)
                    : Math.max(0, t - Autoregression.OWN_LAGS);
            double elapsed = SignalWindow.elapsed(times[Math.min(t, back)], times[Math.max(t, back)]) / step;
            double absent = Math.max(0, Math.rint(elapsed - Math.abs(t - back)));
            continuity[place(t)] = 1 / (1 + absent);
            z[nodes][place(t)] = 1;
            double angle = period == 0 ? 0 : 2 * Math.PI * ((double) times[t] / step % period) / period;
            for (int row = 1; row < deterministicRows(period); row++) {
                z[nodes + row][place(t)] = StrictMath.cos(((row + 1) >> 1) * angle + row % 2 * Math.PI / 2);
            }
        }
        for (int node = 0; node < nodes; node++) {
            Arrays.fill(missing[node], from - Autoregression.OWN_LAGS, from, true);
            for (int t = 0; t < times.length; t++) {
                z[node][place(t)] = series[node][t];
                missing[node][place(t)] = Double.isNaN(series[node][t]);
            }
            interpolateLinearly(z[node], missing[node]);
            // The seasonal lags reach before the window. They get a copy of its first cycle, which is nearer the truth
            // than a constant.
            System.arraycopy(z[node], from - 1, z[node], 0, from - Autoregression.OWN_LAGS);
        }
        for (int node = 0; node < nodes; node++) {
            for (int t = from; t < to; t++) {
                weights[node][t] = continuity[t] / model.variances[node];
            }
        }
    }

    static int deterministicRows(int period) {
        return period == 0 ? 1 : 1 + 2 * HARMONICS;
    }

    /** Where a step of the window lies in the rows. */
    int place(int step) {
        return model.reversed ? to - 1 - step : from + step;
    }

    private void interpolateLinearly(double[] row, boolean[] gaps) {
        int before = -1;
        for (int t = from; t <= to; t++) {
            if (t == to || !gaps[t]) {
                double end = t < to ? row[t] : before < 0 ? 0 : row[before];
                double start = before < 0 ? end : row[before];
                for (int gap = before + 1; gap < t; gap++) {
                    row[gap] = start + (end - start) * (gap - before) / (t - before);
                }
                before = t;
            }
        }
    }

    /**
     * Sets the weight of each innovation r to
     *
     * <pre>(ν + 1) / (ν v + r²)</pre>
     *
     * which is the E-step for a Student-t distribution with ν degrees of freedom and the local variance v. √v follows
     * an exponentially weighted mean of |r| over the node's nearby readings, shrunk towards that of the whole tile.
     *
     * @param drawn whether the gaps hold a draw from the posterior. If not, their innovations are too small, and v
     *     stands in for r²
     */
    void weighRobustly(boolean drawn) {
        int nodes = model.nodes();
        double[] tileSums = new double[to];
        double[] tileCounts = new double[to];
        for (int node = 0; node < nodes; node++) {
            double[] magnitudes = weights[node];
            model.innovations(z, node, from, to, magnitudes);
            double unit = 1 / Math.sqrt(model.variances[node]);
            for (int t = from; t < to; t++) {
                magnitudes[t] = Math.abs(magnitudes[t]) * unit * Math.sqrt(continuity[t]);
                tileSums[t] += isRead(node, t) ? Math.min(magnitudes[t], CLIP) : 0;
                tileCounts[t] += isRead(node, t) ? 1 : 0;
            }
        }
        smooth(tileSums);
        smooth(tileCounts);
        double[] sums = new double[to];
        double[] counts = new double[to];
        for (int node = 0; node < nodes; node++) {
            double[] magnitudes = weights[node];
            for (int t = from; t < to; t++) {
                sums[t] = isRead(node, t) ? Math.min(magnitudes[t], CLIP) : 0;
                counts[t] = isRead(node, t) ? 1 : 0;
            }
            smooth(sums);
            smooth(counts);
            for (int t = from; t < to; t++) {
                double tile = (tileSums[t] + 2 * MEAN_MAGNITUDE) / (tileCounts[t] + 2);
                double deviation = (sums[t] + TILE_WEIGHT * tile) / (counts[t] + TILE_WEIGHT) / MEAN_MAGNITUDE;
                double variance = 0.1 + deviation * deviation;
                double square = drawn || !missing[node][t] ? magnitudes[t] * magnitudes[t] : variance;
                magnitudes[t] = continuity[t]
                        * (DEGREES_OF_FREEDOM + 1)
                        / (DEGREES_OF_FREEDOM * variance + square)
                        / model.variances[node];
            }
        }
    }

    /** Whether an innovation rests on readings at its own step and the one before. */
    private boolean isRead(int node, int t) {
        return !missing[node][t] && !missing[node][t - 1];
    }

    /** Replaces each entry by the sum of all, weighted by {@link #DECAY} to the power of their distance. */
    private void smooth(double[] row) {
        for (int t = from + 1; t < to; t++) {
            row[t] += DECAY * row[t - 1];
        }
        for (int t = to - 2; t >= from; t--) {
            row[t] = (1 - DECAY * DECAY) * row[t] + DECAY * row[t + 1];
        }
    }
}
