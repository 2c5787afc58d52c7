package org.armagraph.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A symmetric definite A, scaled to a unit diagonal and split for symmetric over-relaxation:
 * ω A = (I + ω L) + (I + ω Lᵀ) + (ω − 2) I. The two triangles precondition A from either side, and by Eisenstat's trick
 * (1981) an iteration then costs no more than one without them. Nothing is factored.
 */
public final class Splitting implements Serializable {
    /** Near the best on nearest-neighbour graphs, where the optimum is flat. */
    private static final double OMEGA = 1.35;

    // The two triangles times −ω.
    final SparseMatrix lower;
    final SparseMatrix upper;

    final double middle = OMEGA - 2;

    /** One over the root of each diagonal entry's magnitude. */
    final double[] scales;

    private final double sign;

    public Splitting(SparseMatrix a) {
        scales = new double[a.size()];
        Arrays.setAll(scales, i -> 1 / Math.sqrt(Math.abs(a.entry(i, i))));
        sign = Math.signum(a.entry(0, 0));
        SparseMatrix above =
                a.map((row, column, value) -> column > row ? -OMEGA * sign * value * scales[row] * scales[column] : 0);
        lower = above.transpose();
        // The entry that waits for the row before goes last, so the others need not wait.
        upper = reversed(lower.transpose());
    }

    private static SparseMatrix reversed(SparseMatrix m) {
        int[] rows = m.rows();
        int[] from = IntStream.range(0, rows.length)
                .map(e -> m.rowStarts()[rows[e]] + m.rowStarts()[rows[e] + 1] - 1 - e)
                .toArray();
        return new SparseMatrix(
                m.rowStarts(),
                Arrays.stream(from).map(e -> m.columns()[e]).toArray(),
                Arrays.stream(from).mapToDouble(e -> m.values()[e]).toArray());
    }

    /** Turns a residual of A into one of the preconditioned system, in place. */
    void precondition(double[] r) {
        for (int i = 0; i < scales.length; i++) {
            double factor = OMEGA * sign * scales[i];
            for (int at = i * Panels.LANES; at < (i + 1) * Panels.LANES; at++) {
                r[at] *= factor;
            }
        }
        Panels.KERNELS.sweep(lower, 1, r, r);
    }
}
