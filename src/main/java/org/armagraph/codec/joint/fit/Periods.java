package org.armagraph.codec.joint.fit;

import java.util.Arrays;
import org.armagraph.codec.joint.model.PredictorStructure;

/** Finds the seasonal periods of a tile from the autocorrelation of its nodes' changes. */
final class Periods {
    /** A day of minutes fits. */
    private static final int LAGS = 1536;

    /** A sum of products and their number, for each lag. */
    static final int STATISTICS = 2 * LAGS;

    private static final int SAMPLE_CELLS = 1 << 15;

    /** A weaker correlation saves less than a thousandth of a bit. */
    private static final double LEAST_RISE = 0.02;

    private Periods() {}

    /** Adds the autocorrelation of a few evenly spaced nodes to {@code statistics}. */
    static void measure(float[] changes, int steps, GramKernels kernels, double[] statistics, int at) {
        int nodes = changes.length / Math.max(1, steps);
        int sampled = Math.min(nodes, Math.max(4, SAMPLE_CELLS / Math.max(1, steps)));
        int lags = Math.min(LAGS, steps / 2);
        int length = (steps + 15) & -16;
        float[] padded = new float[length + lags + 8];
        float[] products = new float[GramKernels.TILE_FLOATS];
        for (int i = 0; i < sampled; i++) {
            System.arraycopy(changes, (int) ((2L * i + 1) * nodes / (2L * sampled)) * steps, padded, 0, steps);
            for (int lag = 0; lag < lags; lag += 4) {
                kernels.dots(padded, 0, lag, 1, length, products);
                for (int j = 0; j < 4; j++) {
                    statistics[at + 2 * (lag + j)] += products[j];
                    statistics[at + 2 * (lag + j) + 1] += steps - lag - j;
                }
            }
        }
    }

    /** The period and the long period, each 0 if there is none. */
    static int[] choose(double[] statistics, int at) {
        double[] correlation = new double[LAGS];
        Arrays.setAll(correlation, lag -> {
            double pairs = statistics[at + 2 * lag + 1];
            // Less three standard errors, so that chance makes no period.
            return pairs <= 0 || statistics[at] == 0
                    ? 0
                    : statistics[at + 2 * lag] / pairs / (statistics[at] / statistics[at + 1]) - 3 / Math.sqrt(pairs);
        });
        // A peak counts by how far it rises above the lowest point before it, which a smooth series has not.
        double[] rise = new double[LAGS];
        double trough = 1;
        for (int lag = 1; lag < LAGS; lag++) {
            trough = Math.min(trough, correlation[lag]);
            rise[lag] = lag < PredictorStructure.MIN_PERIOD ? 0 : Math.min(correlation[lag], correlation[lag] - trough);
        }
        // A true period also peaks at its multiples. Among equals the shorter wins, as it has more history.
        int period = 0;
        double top = 0;
        for (int candidate = PredictorStructure.MIN_PERIOD; candidate < LAGS; candidate++) {
            double score = 0;
            for (int k = 1; k <= 4 && k * candidate < LAGS; k++) {
                score += Math.max(0, rise[k * candidate]) / k;
            }
            score /= Math.sqrt(Math.sqrt(candidate));
            if (rise[candidate] > LEAST_RISE && score > top) {
                top = score;
                period = candidate;
            }
        }
        if (period == 0) {
            return new int[2];
        }
        int longPeriod = 0;
        for (int lag = 3 * period; lag < LAGS && lag <= 32 * period; lag += period) {
            longPeriod = rise[lag] > rise[longPeriod] ? lag : longPeriod;
        }
        return new int[] {period, longPeriod};
    }
}
