package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

/**
 * Conjugate gradients, as Algorithm 1 of Liu, Isufi and Leus, "Filter Design for Autoregressive Moving Average Graph
 * Filters":
 *
 * <pre>α = r·r / p·Ap,   x′ = x + α p,   r′ = r − α Ap,   β = r′·r′ / r·r,   p′ = r′ + β p</pre>
 *
 * where r is the residual and p the search direction. It takes about √κ ln(2/ε) / 2 iterations at condition number κ,
 * and may break down unless A is definite. Without a preconditioner the updates of x and p share one pass over memory,
 * which is why this is not a case of {@link PreconditionedConjugateGradient}.
 */
final class ConjugateGradient extends Krylov {
    private final double[] direction;
    private final double[] product;

    ConjugateGradient(int size) {
        super(size);
        direction = Panels.zeros(size);
        product = Panels.zeros(size);
    }

    @Override
    void cycle(Operator a, double[] r, double[] x, SolveState state) {
        double[] squares = state.residualSquares;
        double[] previousSquares = new double[LANES];
        double[] curvature = new double[LANES];
        double[] alpha = new double[LANES];
        double[] minusAlpha = new double[LANES];
        double[] beta = new double[LANES];
        System.arraycopy(r, 0, direction, 0, r.length);
        while (state.running()) {
            a.apply(direction, product, curvature);
            for (int lane = 0; lane < LANES; lane++) {
                previousSquares[lane] = squares[lane];
                state.active[lane] &= Double.isFinite(squares[lane] / curvature[lane]);
                alpha[lane] = state.active[lane] ? squares[lane] / curvature[lane] : 0;
                minusAlpha[lane] = -alpha[lane];
            }
            KERNELS.combine(minusAlpha, product, ONES, r, squares);
            for (int lane = 0; lane < LANES; lane++) {
                beta[lane] = state.active[lane] ? squares[lane] / previousSquares[lane] : 0;
            }
            KERNELS.advance(alpha, direction, x, beta, r, state.solutionSquares);
            for (int lane = 0; lane < LANES; lane++) {
                if (state.active[lane]) {
                    state.step(lane, Math.sqrt(squares[lane]));
                }
            }
        }
    }
}
