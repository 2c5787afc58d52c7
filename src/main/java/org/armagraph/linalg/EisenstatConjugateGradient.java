package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;

/**
 * {@link ConjugateGradient} on (I + L)⁻¹ E^(−1/2) A E^(−1/2) (I + Lᵀ)⁻¹, in the terms of
 * {@link EisenstatPreconditioner}. An iteration is one backward and one forward substitution, and needs no product with
 * A.
 */
final class EisenstatConjugateGradient extends Krylov {
    /** The norm of x changes little after the first iterations, and costs a pass. */
    private static final int NORM_EVERY = 8;

    private final EisenstatPreconditioner splitting;
    private final double[] direction;
    private final double[] substituted;

    EisenstatConjugateGradient(EisenstatPreconditioner splitting) {
        super(splitting.scales.length);
        this.splitting = splitting;
        direction = Panels.zeros(splitting.scales.length);
        substituted = Panels.zeros(splitting.scales.length);
    }

    @Override
    void cycle(Operator a, double[] r, double[] x, SolveState state) {
        double[] squares = new double[LANES];
        splitting.precondition(r);
        KERNELS.dot(r, r, squares);
        // The true residual is taken to shrink as the preconditioned one does. The caller checks that it has.
        double[] ratios = new double[LANES];
        Arrays.setAll(ratios, lane -> state.residualSquares[lane] / squares[lane]);
        Arrays.fill(direction, 0);
        double[] previousSquares = new double[LANES];
        double[] curvature = new double[LANES];
        double[] alpha = new double[LANES];
        double[] beta = new double[LANES];
        for (int k = 1; state.running(); k++) {
            KERNELS.splitBackward(splitting, beta, r, direction, substituted, curvature);
            for (int lane = 0; lane < LANES; lane++) {
                previousSquares[lane] = squares[lane];
                state.active[lane] &= Double.isFinite(squares[lane] / curvature[lane]);
                alpha[lane] = state.active[lane] ? squares[lane] / curvature[lane] : 0;
            }
            KERNELS.splitForward(splitting, alpha, direction, substituted, r, x, squares);
            if (k % NORM_EVERY == 0) {
                KERNELS.dot(x, x, state.solutionSquares);
            }
            for (int lane = 0; lane < LANES; lane++) {
                beta[lane] = state.active[lane] ? squares[lane] / previousSquares[lane] : 0;
                if (state.active[lane]) {
                    state.step(lane, Math.sqrt(squares[lane] * ratios[lane]));
                }
            }
        }
        KERNELS.dot(x, x, state.solutionSquares);
    }
}
