package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.linalg.SparseMatrix;

/** A combinatorial Laplacian for a {@link JointPrior}, with its weights scaled to a mean degree of about 1. */
final class PriorLaplacian implements Serializable {
    /** A remote node's edges are raised to this degree: its neighbours are still the best evidence there is. */
    static final double LEAST_DEGREE = 0.1;

    /**
     * An edge's weight is multiplied by this power of the variance of the difference between its ends. Independent
     * edges would call for −1, but a node's best neighbours also carry what its others know.
     */
    private static final double POWER = -1.5;

    /** Each edge's variance starts from the mean over all edges, as if seen this many times. */
    private static final double PRIOR_COUNT = 10;

    /** Keeps a pair of duplicate sensors from taking all of the weight. */
    private static final double LEAST_VARIANCE = 0.05;

    final SparseMatrix laplacian;

    /** From any symmetric matrix whose entries off the diagonal are weights, of either sign. */
    PriorLaplacian(SparseMatrix weights) {
        SparseMatrix others = weights.map((row, column, weight) -> row == column ? 0 : Math.abs(weight));
        double largest = Arrays.stream(others.values())
                .filter(weight -> weight > 0)
                .max()
                .orElse(1);
        SparseMatrix scaled =
                others.map((row, column, weight) -> row == column ? 0 : Math.max(Double.MIN_NORMAL, weight / largest));
        double[] degrees = scaled.rowSums();
        double mean =
                Arrays.stream(degrees).filter(degree -> degree > 0).average().orElse(1);
        SparseMatrix links = scaled.map((row, column, weight) ->
                row == column ? 0 : weight / Math.min(mean, Math.min(degrees[row], degrees[column]) / LEAST_DEGREE));
        laplacian = SparseMatrix.diagonal(links.rowSums()).combine(links, (degree, weight) -> degree - weight);
    }

    PriorLaplacian select(int[] nodes) {
        return new PriorLaplacian(laplacian.select(nodes));
    }

    /** These weights, raised where the two ends differ little. The sums are by entry of the Laplacian. */
    PriorLaplacian reweighted(double[] counts, double[] squares) {
        double pooled = Arrays.stream(squares).sum() / Arrays.stream(counts).sum();
        if (!(pooled > 0)) {
            return this;
        }
        double[] weights = laplacian.values().clone();
        for (int e = 0; e < weights.length; e++) {
            double variance = (squares[e] / pooled + PRIOR_COUNT) / (counts[e] + PRIOR_COUNT);
            weights[e] *= Math.pow(Math.max(LEAST_VARIANCE, variance), POWER);
        }
        return new PriorLaplacian(new SparseMatrix(laplacian.rowStarts(), laplacian.columns(), weights));
    }
}
