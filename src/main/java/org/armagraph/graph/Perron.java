package org.armagraph.graph;

import java.util.Arrays;
import org.armagraph.linalg.Dense;
import org.armagraph.linalg.SparseMatrix;

/**
 * Upper bounds on the spectral radius of a non-negative matrix M, without its spectrum.
 *
 * <p>For every positive x, min (Mx)ᵢ/xᵢ ≤ ρ(M) ≤ max (Mx)ᵢ/xᵢ (Collatz and Wielandt). Power iteration closes that
 * bracket on each strongly connected component. It is slow where the spectral gap is small; the bound is then loose,
 * but still safe.
 */
final class Perron {
    private static final double BRACKET_TOLERANCE = 1e-14;

    private Perron() {}

    /** How much work to spend. */
    enum Budget {
        /** For a bound that only needs to be safe. */
        QUICK(1_000_000, 0),
        /** For a radius that defines an operator. */
        THOROUGH(100_000_000, 1200);

        private final long multiplications;

        /** Up to this order, dense eigenvalues settle a bracket that stays open. */
        private final int denseOrder;

        Budget(long multiplications, int denseOrder) {
            this.multiplications = multiplications;
            this.denseOrder = denseOrder;
        }
    }

    /** The bound, which is exactly 0 for an acyclic pattern. */
    static double radius(SparseMatrix matrix, Budget budget) {
        int n = matrix.size();
        int[] components = strongComponents(matrix);
        SparseMatrix cyclic = matrix.map((row, column, value) -> components[row] == components[column] ? value : 0);
        int count = Arrays.stream(components).max().orElse(-1) + 1;
        double[] x = new double[n];
        double[] y = new double[n];
        double[] lowerBounds = new double[count];
        double[] largestEntry = new double[count];
        Arrays.fill(x, 1);
        double upper = Double.POSITIVE_INFINITY;
        for (long left = Math.max(30, budget.multiplications / (matrix.nonzeros() + 4L * n + 1)); left > 0; left--) {
            cyclic.multiply(x, y);
            Arrays.fill(lowerBounds, Double.POSITIVE_INFINITY);
            double largest = 0;
            for (int i = 0; i < n; i++) {
                largest = Math.max(largest, y[i] / x[i]);
                lowerBounds[components[i]] = Math.min(lowerBounds[components[i]], y[i] / x[i]);
            }
            upper = Math.min(upper, largest);
            if (upper * (1 - BRACKET_TOLERANCE)
                    <= Arrays.stream(lowerBounds).max().orElse(0)) {
                return upper;
            }
            // Adding a multiple of x keeps the iteration from circling on a periodic graph.
            Arrays.fill(largestEntry, 0);
            for (int i = 0; i < n; i++) {
                x[i] = y[i] / upper + x[i] / 4;
                largestEntry[components[i]] = Math.max(largestEntry[components[i]], x[i]);
            }
            for (int i = 0; i < n; i++) {
                x[i] = Math.max(x[i] / largestEntry[components[i]], 1e-200);
            }
        }
        if (n > budget.denseOrder) {
            return upper;
        }
        return Math.min(
                upper,
                Arrays.stream(Dense.eigenvalues(cyclic.toDense()).real()).max().orElse(0));
    }

    /** A bound on the 2-norm of a non-negative matrix, as the radius of [[0, M], [Mᵀ, 0]]. */
    static double norm(SparseMatrix matrix) {
        int n = matrix.size();
        SparseMatrix corner = SparseMatrix.of(
                2 * n,
                matrix.rows(),
                Arrays.stream(matrix.columns()).map(column -> column + n).toArray(),
                matrix.values(),
                Double::sum);
        return radius(corner.combine(corner.transpose(), Double::sum), Budget.THOROUGH);
    }

    /** Tarjan's algorithm, with an explicit stack. */
    private static int[] strongComponents(SparseMatrix matrix) {
        int n = matrix.size();
        int[] components = new int[n];
        Arrays.fill(components, -1);
        int[] entered = new int[n];
        int[] low = new int[n];
        int[] next = matrix.rowStarts().clone();
        int[] path = new int[n];
        int[] open = new int[n];
        for (int start = 0, clock = 0, opened = 0, count = 0; start < n; start++) {
            path[0] = start;
            for (int depth = entered[start] == 0 ? 0 : -1; depth >= 0; ) {
                int node = path[depth];
                if (entered[node] == 0) {
                    entered[node] = ++clock;
                    low[node] = clock;
                    open[opened++] = node;
                }
                if (next[node] < matrix.rowStarts()[node + 1]) {
                    int other = matrix.columns()[next[node]];
                    if (entered[other] == 0) {
                        path[++depth] = other;
                    } else {
                        low[node] = components[other] < 0 ? Math.min(low[node], low[other]) : low[node];
                        next[node]++;
                    }
                } else {
                    if (low[node] == entered[node]) {
                        while (components[node] < 0) {
                            components[open[--opened]] = count;
                        }
                        count++;
                    }
                    depth--;
                }
            }
        }
        return components;
    }
}
