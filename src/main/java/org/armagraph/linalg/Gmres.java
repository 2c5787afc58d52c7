package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Saad and Schultz's generalised minimal residual method, with modified Gram–Schmidt and Givens rotations. It restarts
 * when its basis reaches a length that depends only on the size of A. Without restarts it ends within as many
 * iterations as A has rows; with them it can stall if the eigenvalues of A surround zero.
 */
final class Gmres extends Krylov {
    /** The numbers that the basis may hold: 256 MB. */
    private static final long BASIS_BUDGET = 1 << 25;

    private static final int MIN_RESTART = 5;
    private static final int MAX_RESTART = 400;

    private final int size;
    private final int restart;
    private final List<double[]> basis = new ArrayList<>();

    Gmres(int size) {
        super(size);
        this.size = size;
        long affordable = BASIS_BUDGET / LANES / Math.max(1, size);
        restart = (int) Math.min(size, Math.max(MIN_RESTART, Math.min(MAX_RESTART, affordable)));
    }

    @Override
    void cycle(Operator a, double[] r, double[] x, SolveState state) {
        if (basis.isEmpty()) {
            basis.add(r);
        }
        double[] norms = normalize(r, state.residualSquares);
        HessenbergProblem[] lanes = new HessenbergProblem[LANES];
        Arrays.setAll(lanes, lane -> new HessenbergProblem(restart, norms[lane]));
        double[] squares = new double[LANES];
        int length = 0;
        while (length < restart && state.running()) {
            if (++length == basis.size()) {
                basis.add(Panels.zeros(size));
            }
            double[] next = basis.get(length);
            a.apply(basis.get(length - 1), next);
            double[][] columns = new double[LANES][length];
            double[] dots = new double[LANES];
            for (int j = 0; j < length; j++) {
                KERNELS.dot(basis.get(j), next, dots);
                for (int lane = 0; lane < LANES; lane++) {
                    columns[lane][j] = dots[lane];
                    dots[lane] = -dots[lane];
                }
                KERNELS.combine(dots, basis.get(j), ONES, next, squares);
            }
            double[] below = normalize(next, squares);
            for (int lane = 0; lane < LANES; lane++) {
                if (state.active[lane]) {
                    state.step(lane, lanes[lane].add(columns[lane], below[lane]));
                }
            }
        }
        double[][] weights = Arrays.stream(lanes).map(HessenbergProblem::solve).toArray(double[][]::new);
        for (int j = 0; j < length; j++) {
            double[] factors = new double[LANES];
            for (int lane = 0; lane < LANES; lane++) {
                factors[lane] = weights[lane][j];
            }
            KERNELS.combine(factors, basis.get(j), ONES, x, state.solutionSquares);
        }
    }

    private static double[] normalize(double[] panel, double[] squares) {
        double[] norms = Arrays.stream(squares).map(Math::sqrt).toArray();
        double[] inverses =
                Arrays.stream(norms).map(norm -> norm > 0 ? 1 / norm : 0).toArray();
        KERNELS.combine(ZEROS, panel, inverses, panel, new double[LANES]);
        return norms;
    }

    /** One lane's small problem: minimise ‖β e₁ − H w‖ as the Hessenberg matrix H gains columns. */
    private static final class HessenbergProblem {
        private final List<double[]> triangle = new ArrayList<>();
        private final double[] cosines;
        private final double[] sines;
        private final double[] right;

        HessenbergProblem(int capacity, double beta) {
            cosines = new double[capacity];
            sines = new double[capacity];
            right = new double[capacity + 1];
            right[0] = beta;
        }

        /** Adds a column and the entry below it. Returns the new residual, or NaN if H has become singular. */
        double add(double[] column, double below) {
            int k = triangle.size();
            for (int j = 0; j < k; j++) {
                double upper = cosines[j] * column[j] + sines[j] * column[j + 1];
                column[j + 1] = cosines[j] * column[j + 1] - sines[j] * column[j];
                column[j] = upper;
            }
            double pivot = StrictMath.hypot(column[k], below);
            if (!(pivot > 0)) {
                return Double.NaN;
            }
            cosines[k] = column[k] / pivot;
            sines[k] = below / pivot;
            column[k] = pivot;
            triangle.add(column);
            right[k + 1] = -sines[k] * right[k];
            right[k] *= cosines[k];
            return Math.abs(right[k + 1]);
        }

        /** The best w, padded with zeros. */
        double[] solve() {
            Arrays.fill(right, triangle.size(), right.length, 0);
            for (int k = triangle.size() - 1; k >= 0; k--) {
                double[] column = triangle.get(k);
                right[k] /= column[k];
                for (int j = 0; j < k; j++) {
                    right[j] -= column[j] * right[k];
                }
            }
            return right;
        }
    }
}
