package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.LANES;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A preconditioner M = (E + T) E⁻¹ (E + Tᵀ) for a symmetric definite A, where T is the strictly lower triangle of A and
 * E is a positive diagonal. With L = E^(−1/2) T E^(−1/2),
 *
 * <pre>E^(−1/2) A E^(−1/2) = (I + L) + (I + Lᵀ) + K</pre>
 *
 * for a diagonal K. By Eisenstat's trick (1981) an iteration then costs about as much as one without a preconditioner.
 *
 * <p>In general E = diag(A) / ω, which is symmetric successive over-relaxation (SSOR). If A is a shifted Laplacian or
 * another M-matrix, E is chosen so that M v = A v for the positive vector v = A⁻¹ 1. That is the modified incomplete
 * Cholesky factorisation of Dupont, Kendall and Rachford (1968), and saves another third of the iterations.
 */
public final class EisenstatPreconditioner implements Serializable {
    /** ω, near the best on nearest-neighbour graphs, where the optimum is flat. */
    private static final double RELAXATION = 1.35;

    /** The solve for v, which need not be exact. */
    private static final double SMOOTH_TOLERANCE = 1e-4;

    private static final int SMOOTH_ITERATIONS = 200;

    // −L and −Lᵀ.
    final SparseMatrix lower;
    final SparseMatrix upper;

    // The diagonals of K and of E^(−1/2).
    final double[] middle;
    final double[] scales;

    /** The sign of the diagonal of A. A negative definite A is split as −A. */
    private final double sign;

    private EisenstatPreconditioner(SparseMatrix positive, double sign, double[] diagonal) {
        this.sign = sign;
        scales = Arrays.stream(diagonal).map(entry -> 1 / Math.sqrt(entry)).toArray();
        middle = new double[diagonal.length];
        Arrays.setAll(middle, i -> positive.entry(i, i) / diagonal[i] - 2);
        lower = positive.map((row, column, value) -> column > row ? -value * scales[row] * scales[column] : 0)
                .transpose();
        // Backward substitution has only just computed the nearest column, so each row reads it last. Its other
        // entries then do not stall the processor.
        upper = reversedRows(lower.transpose());
    }

    public static EisenstatPreconditioner of(SparseMatrix a) {
        double sign = Math.signum(a.entry(0, 0));
        SparseMatrix positive = a.map((row, column, value) -> sign * value);
        int size = a.size();
        double[] diagonal = new double[size];
        Arrays.setAll(diagonal, i -> positive.entry(i, i) / RELAXATION);
        EisenstatPreconditioner relaxed = new EisenstatPreconditioner(positive, sign, diagonal);
        if (Arrays.stream(positive.values()).filter(value -> value > 0).count() > size) {
            return relaxed;
        }
        double[] ones = Panels.zeros(size);
        double[] solved = Panels.zeros(size);
        Arrays.fill(ones, sign);
        Krylov.conjugateGradient(relaxed)
                .solve(Krylov.Operator.of(a), ones, solved, SMOOTH_TOLERANCE, SMOOTH_ITERATIONS);
        double[] smooth = new double[size];
        Arrays.setAll(smooth, i -> solved[i * LANES]);
        // With v and A v positive, every entry of E is too.
        if (!Arrays.stream(smooth).allMatch(v -> v > 0)
                || !Arrays.stream(positive.multiply(smooth)).allMatch(v -> v > 0)) {
            return relaxed;
        }
        double[] upperTimesSmooth =
                positive.map((row, column, value) -> column > row ? value : 0).multiply(smooth);
        for (int i = 0; i < size; i++) {
            diagonal[i] = positive.entry(i, i);
            for (int e = positive.rowStarts()[i]; positive.columns()[e] < i; e++) {
                int j = positive.columns()[e];
                diagonal[i] -= positive.values()[e] / diagonal[j] * (upperTimesSmooth[j] / smooth[i]);
            }
        }
        return new EisenstatPreconditioner(positive, sign, diagonal);
    }

    private static SparseMatrix reversedRows(SparseMatrix m) {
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
            double factor = sign * scales[i];
            for (int lane = 0; lane < LANES; lane++) {
                r[i * LANES + lane] *= factor;
            }
        }
        Panels.KERNELS.sweep(lower, 1, r, r);
    }
}
