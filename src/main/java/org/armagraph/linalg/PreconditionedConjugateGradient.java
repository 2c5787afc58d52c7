package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;

/**
 * {@link ConjugateGradient} with a preconditioner M⁻¹ ≈ A⁻¹: ρ = r·M⁻¹r takes the place of r·r, and p′ = M⁻¹r′ + β p. A
 * and M may both be negative definite.
 */
final class PreconditionedConjugateGradient extends Krylov {
    private final Operator inverse;
    private final double[] direction;
    private final double[] product;

    PreconditionedConjugateGradient(int size, Operator inverse) {
        super(size);
        this.inverse = inverse;
        direction = Panels.zeros(size);
        product = Panels.zeros(size);
    }

    @Override
    void cycle(Operator a, double[] r, double[] x, SolveState state) {
        // ρ, in this iteration and in the one before.
        double[] rho = new double[LANES];
        double[] previousRho = Panels.all(Double.POSITIVE_INFINITY);
        double[] curvature = new double[LANES];
        double[] factors = new double[LANES];
        Arrays.fill(direction, 0);
        while (state.running()) {
            inverse.apply(r, product, rho);
            Arrays.setAll(factors, lane -> state.active[lane] ? rho[lane] / previousRho[lane] : 0);
            KERNELS.combine(ONES, product, factors, direction, curvature);
            a.apply(direction, product, curvature);
            for (int lane = 0; lane < LANES; lane++) {
                previousRho[lane] = rho[lane];
                state.active[lane] &= Double.isFinite(rho[lane] / curvature[lane]) && rho[lane] != 0;
                factors[lane] = state.active[lane] ? rho[lane] / curvature[lane] : 0;
            }
            KERNELS.combine(factors, direction, ONES, x, state.solutionSquares);
            Arrays.setAll(factors, lane -> -factors[lane]);
            KERNELS.combine(factors, product, ONES, r, state.residualSquares);
            for (int lane = 0; lane < LANES; lane++) {
                if (state.active[lane]) {
                    state.step(lane, Math.sqrt(state.residualSquares[lane]));
                }
            }
        }
    }
}
