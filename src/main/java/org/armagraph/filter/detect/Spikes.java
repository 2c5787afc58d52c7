package org.armagraph.filter.detect;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.armagraph.filter.learned.TilePrior;
import org.armagraph.linalg.Quantiles;

/**
 * Finds readings that lie far from their conditional mean given all other readings. That mean draws on the neighbours
 * at the same step, so an event that they share is expected. With r the magnitude of that leave-one-out residual,
 *
 * <pre>score = min(r / (s u^(1/4) τ), r / floor)</pre>
 *
 * where s is the node's 90th percentile of r, u ≥ 1 says how much larger than usual the residuals of the similar nodes
 * are just then, as in a storm, and the floor is a high quantile of the node's changes.
 *
 * <p>Real residuals have heavy tails, so the threshold τ comes from their own quantiles: it continues the growth from
 * the 90th to the 99th percentile further out. Faults in well under 1% of the readings move neither.
 */
final class Spikes implements Serializable {
    /** The threshold is q₉₉ (q₉₉ / q₉₀) to this power. */
    private static final double EXTRAPOLATION = 1.25;

    /**
     * q₉₉ / q₉₀ counts as at most this, which is three times a Cauchy distribution's. A larger one means that q₉₀
     * is about 0, as in counts that are mostly zeros, and says nothing of the tail.
     */
    private static final double MAX_GROWTH = 30;

    /** A spike is also larger than this quantile of the node's changes, however well a smooth field predicts it. */
    private static final double FLOOR_QUANTILE = 0.98;

    /** A reading is set aside for a second look from this share of the threshold. */
    private static final double DOUBTFUL = 0.5;

    private static final int PASSES = 6;

    private final TilePrior prior;

    private final int[][] blankets;
    private final double[] floors;

    /**
     * The 90th percentile of each node's residuals. {@link #scales} moves it by up to a factor of 2 towards the median
     * node's, in the readings' unit.
     */
    private double[] ownScales = new double[0];

    private double[] scales = new double[0];
    private double threshold;

    Spikes(TilePrior prior, double[][] z, long[] times) {
        this.prior = prior;
        blankets = prior.markovBlankets();
        floors = atLeastShareOfMedian(
                Arrays.stream(z)
                        .mapToDouble(series -> Quantiles.of(
                                IntStream.range(1, series.length)
                                        .mapToDouble(t -> Math.abs(series[t] - series[t - 1]))
                                        .toArray(),
                                FLOOR_QUANTILE)[0])
                        .toArray(),
                1);
        calibrate(residuals(z, prior.expected(TilePrior.without(z, prior.outliers(z)), times)));
        // Each spike disturbs dozens of residuals around it, so the tail is measured again without them.
        calibrate(residuals(z, find(z, times, 1, new double[z.length][times.length])));
    }

    private void calibrate(double[][] residuals) {
        ownScales = atLeastShareOfMedian(
                Arrays.stream(residuals)
                        .mapToDouble(series -> Quantiles.of(series, 0.9)[0])
                        .toArray(),
                0.01);
        double usual = Quantiles.median(IntStream.range(0, ownScales.length)
                .mapToDouble(node -> ownScales[node] * prior.units.scale(node))
                .toArray());
        scales = new double[ownScales.length];
        Arrays.setAll(
                scales,
                node -> ownScales[node]
                        * Math.max(0.5, Math.min(2, usual / prior.units.scale(node) / ownScales[node])));
        scales = atLeastShareOfMedian(scales, 0.7);
        int steps = residuals[0].length;
        double[] normalizedResiduals = new double[residuals.length * steps];
        Arrays.setAll(normalizedResiduals, cell -> normalized(residuals, cell / steps, cell % steps));
        double[] tail = Quantiles.of(normalizedResiduals, 0.9, 0.99);
        threshold = tail[1] * Math.pow(Math.min(MAX_GROWTH, tail[1] / tail[0]), EXTRAPOLATION);
    }

    /** Raises each node's value to at least a share of the median over the nodes. */
    private static double[] atLeastShareOfMedian(double[] byNode, double share) {
        double least = share * Quantiles.median(byNode);
        return Arrays.stream(byNode).map(own -> own > least ? own : least).toArray();
    }

    private static double[][] residuals(double[][] z, double[][] expected) {
        double[][] residuals = new double[z.length][z[0].length];
        for (int node = 0; node < z.length; node++) {
            for (int t = 0; t < z[0].length; t++) {
                residuals[node][t] = Math.abs(z[node][t] - expected[node][t]);
            }
        }
        return residuals;
    }

    /** r / (s u^(1/4)), in the terms of the class comment. */
    private double normalized(double[][] residuals, int node, int t) {
        // A typical residual is about 0.45 of the 90th percentile. The mean is shrunk towards that, as if by two more.
        double sum = 2 * 0.45;
        int count = 2;
        for (int other : prior.similar[node]) {
            for (int at = Math.max(0, t - 1); at <= Math.min(residuals[other].length - 1, t + 1); at++) {
                if (!Double.isNaN(residuals[other][at])) {
                    sum += Math.min(4, residuals[other][at] / scales[other]);
                    count++;
                }
            }
        }
        return residuals[node][t] / scales[node] / Math.pow(Math.max(1, sum / count / 0.45), 0.25);
    }

    private double score(double[][] residuals, int node, int t) {
        double overFloor = residuals[node][t] / floors[node];
        return overFloor < DOUBTFUL / 4 ? overFloor : Math.min(overFloor, normalized(residuals, node, t) / threshold);
    }

    /**
     * The suspects among standardised series, whose other faults are already gaps. A spike also pulls at the means of
     * the readings around it, so each pass sets aside only those whose residual is the largest there.
     *
     * @param scores takes the score of each reading that was set aside
     * @return the expected values, with the doubtful readings left out
     */
    double[][] find(double[][] z, long[] times, double minScore, double[][] scores) {
        int steps = times.length;
        BitSet excluded = prior.outliers(z);
        for (int pass = 1; ; pass++) {
            double[][] expected = prior.expected(TilePrior.without(z, excluded), times);
            double[][] residuals = residuals(z, expected);
            double[][] others = TilePrior.without(residuals, excluded);
            BitSet more = new BitSet();
            for (int cell = 0; cell < z.length * steps && pass < PASSES; cell++) {
                if (score(others, cell / steps, cell % steps) > DOUBTFUL * minScore
                        && isPeak(others, cell / steps, cell % steps)) {
                    more.set(cell);
                }
            }
            if (more.isEmpty()) {
                excluded.stream()
                        .filter(cell -> !prior.isShared(z, cell / steps, cell % steps))
                        .forEach(cell ->
                                scores[cell / steps][cell % steps] = score(residuals, cell / steps, cell % steps));
                return expected;
            }
            excluded.or(more);
        }
    }

    /** Whether a residual is the largest within two steps among the nodes that share innovations with its own. */
    private boolean isPeak(double[][] residuals, int node, int t) {
        double own = residuals[node][t] / ownScales[node];
        for (int other : blankets[node]) {
            for (int at = Math.max(0, t - 2); at <= Math.min(residuals[other].length - 1, t + 2); at++) {
                if (residuals[other][at] / ownScales[other] > own) {
                    return false;
                }
            }
        }
        return true;
    }
}
