package org.armagraph.graph;

import java.util.Arrays;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The random-walk Laplacian I − D⁻¹A. On an undirected graph it is R⁻¹ L R, where L is the normalised Laplacian and
 * R = D^(1/2), so the solvers for symmetric matrices apply. Their errors grow by up to max R / min R on the way back.
 */
final class RandomWalk {
    /** The least degree, as a share of the largest, which keeps that growth to 10⁵. */
    private static final double LEAST_DEGREE = 1e-10;

    /** The most that raising the degrees may change an entry of the operator. */
    private static final double NEGLIGIBLE = 1e-8;

    private RandomWalk() {}

    static SparseMatrix laplacian(SparseMatrix weights) {
        double[] degrees = weights.rowSums();
        return SparseMatrix.diagonal(degrees)
                .combine(weights, (degree, weight) -> degree - weight)
                .map((row, column, value) -> value / degrees[row]);
    }

    /**
     * Symmetric weights with nearly the same D⁻¹A and no degree below {@link #LEAST_DEGREE} of the largest, or null if
     * none are found. A remote node has only tiny weights. Scaling them all up leaves its own row of D⁻¹A unchanged,
     * and they stay negligible in its neighbours' rows.
     */
    static @Nullable SparseMatrix boundedDegrees(SparseMatrix weights) {
        double[] degrees = weights.rowSums();
        double least = LEAST_DEGREE * Arrays.stream(degrees).max().orElse(0);
        SparseMatrix raised = weights.map((row, column, weight) ->
                weight * Math.max(1, least / Math.min(degrees[row], degrees[column])));
        double[] changes =
                laplacian(raised).combine(laplacian(weights), (a, b) -> a - b).values();
        return Arrays.stream(changes).allMatch(change -> Math.abs(change) <= NEGLIGIBLE) ? raised : null;
    }

    /** R, scaled to a largest entry of 1. An isolated node can have any, and gets 1. */
    static double[] balance(SparseMatrix weights) {
        double[] degrees = weights.rowSums();
        double largest = Arrays.stream(degrees).max().orElse(1);
        return Arrays.stream(degrees)
                .map(degree -> degree > 0 ? Math.sqrt(degree / largest) : 1)
                .toArray();
    }
}
