package org.armagraph.filter;

import java.util.Arrays;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.SparseMatrix;

/**
 * A bound on max ‖Uᵏ‖₂ for the scaled shift U = (S − center) / radius, from
 *
 * <pre>‖Uᵏ‖₂ ≤ √(‖ |U|ᵏ ‖₁ ‖ |U|ᵏ ‖∞)</pre>
 *
 * where |U| holds the magnitudes of the entries. It is 1 for a symmetric shift. On a directed graph with weak cycles
 * and long paths, the powers grow geometrically for as many steps as the longest path has.
 */
final class PowerNormBound {
    /** The powers up to this one are always measured. */
    static final int FIRST = 50;

    /** After this many multiplications, the powers so far stand for the rest unless they are growing fast. */
    private static final double QUICK_WORK = 5e7;

    /**
     * A bound that grows by this factor when the power doubles is taken to grow geometrically. Paths that merely merge,
     * as in a river, raise it more slowly.
     */
    private static final double FAST = 3;

    private PowerNormBound() {}

    /** The largest bound up to the power {@code highest}, or the first that passes {@code limit}. */
    static double growth(Shift shift, double highest, double limit) {
        if (shift.isSymmetric()) {
            return 1;
        }
        SparseMatrix sizes = PolynomialExpansion.scaledShift(shift.matrix(), FrequencyDomain.of(shift))
                .map((row, column, value) -> Math.abs(value));
        SparseMatrix transposed = sizes.transpose();
        double[] rows = sizes.rowSums();
        double[] columns = transposed.rowSums();
        double workEach = 2.0 * (sizes.nonzeros() + sizes.size());
        double growth = 1;
        double halfway = 1;
        for (int power = 1, check = FIRST / 2; power <= highest && growth <= limit; power++) {
            growth = Math.max(growth, Math.sqrt(largest(rows) * largest(columns)));
            if (power == check) {
                if (power >= FIRST && power * workEach > QUICK_WORK && growth < FAST * halfway) {
                    break;
                }
                halfway = growth;
                check *= 2;
            }
            rows = sizes.multiply(rows);
            columns = transposed.multiply(columns);
        }
        return growth;
    }

    private static double largest(double[] sums) {
        return Arrays.stream(sums).max().orElse(0);
    }
}
