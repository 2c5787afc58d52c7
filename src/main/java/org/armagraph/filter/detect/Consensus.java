package org.armagraph.filter.detect;

import java.io.Serializable;
import org.armagraph.filter.learned.TilePrior;
import org.armagraph.linalg.Quantiles;

/**
 * A prediction of node i from its most similar nodes j alone:
 *
 * <pre>medianⱼ (αᵢⱼ + βᵢⱼ zⱼ(t))</pre>
 *
 * One faulty neighbour does not move a median. The node's own past is left out, as a lasting fault would be in it too.
 */
final class Consensus implements Serializable {
    /** With fewer predictions, a disagreement does not tell which side is wrong. */
    private static final int LEAST_NODES = 3;

    private static final int FITTED_STEPS = 512;

    private final int[][] similar;
    private final double[][] offsets;
    private final double[][] slopes;

    /**
     * β is not fitted by least squares, which a fault would bias. It is either 1, which matches the nodes' spreads, or
     * the ratio that matches their original units, whichever leaves the narrower differences. α is their median.
     */
    Consensus(TilePrior prior, double[][] z) {
        similar = prior.similar;
        offsets = new double[z.length][];
        slopes = new double[z.length][];
        double[] differences = new double[Math.min(FITTED_STEPS, z[0].length)];
        for (int node = 0; node < z.length; node++) {
            offsets[node] = new double[similar[node].length];
            slopes[node] = new double[similar[node].length];
            for (int k = 0; k < similar[node].length; k++) {
                int other = similar[node][k];
                double least = Double.POSITIVE_INFINITY;
                offsets[node][k] = Double.NaN;
                for (double slope : new double[] {1, prior.units.scale(other) / prior.units.scale(node)}) {
                    for (int i = 0; i < differences.length; i++) {
                        int t = (int) ((long) i * z[0].length / differences.length);
                        differences[i] = z[node][t] - slope * z[other][t];
                    }
                    double[] quantiles = Quantiles.of(differences, 0.3, 0.5, 0.7);
                    if (quantiles[2] - quantiles[0] < least) {
                        least = quantiles[2] - quantiles[0];
                        offsets[node][k] = quantiles[1];
                        slopes[node][k] = slope;
                    }
                }
            }
        }
    }

    /** The consensus on a node, which is NaN where too few of the others report. */
    double[] on(double[][] z, int node) {
        double[] series = new double[z[0].length];
        double[] predictions = new double[similar[node].length];
        for (int t = 0; t < series.length; t++) {
            int count = 0;
            for (int k = 0; k < predictions.length; k++) {
                predictions[count] = offsets[node][k] + slopes[node][k] * z[similar[node][k]][t];
                count += Double.isNaN(predictions[count]) ? 0 : 1;
            }
            series[t] = count < LEAST_NODES ? Double.NaN : Quantiles.medianOfFew(predictions, count);
        }
        return series;
    }
}
