package org.armagraph.codec.paper.predictive;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * y = d(S)⁻¹ n(S) x, for the shift S and polynomials n and d, by the paper's Algorithm 1: conjugate gradients, on the normal
 * equations if S is not symmetric. Those square the condition number, so a pole close to an eigenvalue may not converge.
 * Up to {@link Panels#LANES} signals are solved at once, one in each SIMD lane, each with its own polynomials.
 *
 * <p>A decoder must repeat this to the bit, so it is part of the format and stands apart from the general solvers, which
 * are free to improve. An instance serves one thread.
 */
final class RationalFilter {
    private static final int MOST_ITERATIONS = 1000;
    private static final double[] ONES = Panels.all(1);

    private final SparseMatrix matrix;
    private final @Nullable SparseMatrix transpose;
    private final double squaredTolerance;
    private final double[] spare;
    private final double[] unused = new double[LANES];

    /** Solves until the residual is 2^−16 of one step of a quantiser with this many bits, or as near as doubles allow. */
    RationalFilter(StoredShift shift, int bits) {
        matrix = shift.matrix();
        transpose = shift.symmetric() ? null : matrix.transpose();
        squaredTolerance = Math.scalb(1.0, -2 * Math.min(48, bits + 16));
        spare = Panels.zeros(matrix.size());
    }

    /** The filtered signals. One that did not converge is all NaN. */
    List<double[]> apply(List<double[]> numerators, List<double[]> denominators, List<double[]> signals) {
        int size = matrix.size();
        double[] x = Panels.zeros(size);
        for (int lane = 0; lane < signals.size(); lane++) {
            double[] signal = signals.get(lane);
            for (int node = 0; node < size; node++) {
                x[node * LANES + lane] = signal[node];
            }
        }
        double[] right = Panels.zeros(size);
        polynomial(matrix, byDegree(numerators), x, right);
        boolean[] converged = solve(byDegree(denominators), right, x);
        return IntStream.range(0, signals.size())
                .mapToObj(lane -> IntStream.range(0, size)
                        .mapToDouble(node -> converged[lane] ? x[node * LANES + lane] : Double.NaN)
                        .toArray())
                .toList();
    }

    /** The coefficients by degree and then by lane, padded with zeros. */
    private static double[][] byDegree(List<double[]> polynomials) {
        double[][] lanes =
                new double[polynomials.stream().mapToInt(p -> p.length).max().orElse(1)][LANES];
        for (int lane = 0; lane < polynomials.size(); lane++) {
            for (int k = 0; k < polynomials.get(lane).length; k++) {
                lanes[k][lane] = polynomials.get(lane)[k];
            }
        }
        return lanes;
    }

    /** y = p(m) x by Horner's rule. The products alternate between two buffers, so that the last lands in y. */
    private void polynomial(SparseMatrix m, double[][] coefficients, double[] x, double[] y) {
        for (int k = coefficients.length - 1; k >= 0; k--) {
            double[] into = k % 2 == 0 ? y : spare;
            if (k == coefficients.length - 1) {
                Arrays.fill(into, 0);
            } else {
                KERNELS.multiply(m, k % 2 == 0 ? spare : y, into, unused);
            }
            KERNELS.combine(coefficients[k], x, ONES, into, unused);
        }
    }

    /**
     * Solves d(S) x = {@code right}, overwriting both, and says which lanes converged. With the residual r and the direction
     * p, α = ‖r‖² / pᵀAp and β = ‖new r‖² / ‖r‖². Both are 0 in a lane that has converged.
     */
    private boolean[] solve(double[][] denominator, double[] right, double[] x) {
        double[] residual = right;
        double[] product = Panels.zeros(matrix.size());
        if (transpose != null) {
            residual = Panels.zeros(matrix.size());
            polynomial(transpose, denominator, right, residual);
        }
        double[] direction = residual.clone();
        Arrays.fill(x, 0);
        double[] squares = new double[LANES];
        KERNELS.dot(residual, residual, squares);
        double[] thresholds =
                Arrays.stream(squares).map(first -> first * squaredTolerance).toArray();
        double[] alphas = new double[LANES];
        double[] curvatures = new double[LANES];
        for (int i = 0;
                i < MOST_ITERATIONS && IntStream.range(0, LANES).anyMatch(l -> squares[l] > thresholds[l]);
                i++) {
            polynomial(matrix, denominator, direction, transpose == null ? product : right);
            if (transpose != null) {
                polynomial(transpose, denominator, right, product);
            }
            KERNELS.dot(direction, product, curvatures);
            double[] before = squares.clone();
            Arrays.setAll(alphas, l -> before[l] > thresholds[l] ? before[l] / curvatures[l] : 0);
            KERNELS.combine(Arrays.stream(alphas).map(alpha -> -alpha).toArray(), product, ONES, residual, squares);
            double[] betas = new double[LANES];
            Arrays.setAll(betas, l -> before[l] > thresholds[l] ? squares[l] / before[l] : 0);
            KERNELS.advance(alphas, direction, x, betas, residual, unused);
        }
        boolean[] converged = new boolean[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            converged[lane] = squares[lane] <= thresholds[lane] && Double.isFinite(thresholds[lane]);
        }
        return converged;
    }
}
