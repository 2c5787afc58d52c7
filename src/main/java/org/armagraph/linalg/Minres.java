package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;

/**
 * Paige and Saunders' minimal residual method, for a symmetric A. Givens rotations turn the Lanczos tridiagonal matrix
 * into an upper triangular R as it grows, and x moves along the directions
 *
 * <pre>dₖ = (vₖ − Rₖ₋₁,ₖ dₖ₋₁ − Rₖ₋₂,ₖ dₖ₋₂) / Rₖₖ</pre>
 *
 * where vₖ are the Lanczos vectors. With eigenvalues of both signs it takes up to about κ ln(2/ε) iterations at
 * condition number κ.
 */
final class Minres extends Krylov {
    private final Lanczos lanczos;
    private final double[][] directions;

    Minres(int size) {
        super(size);
        lanczos = new Lanczos(size);
        directions = new double[][] {Panels.zeros(size), Panels.zeros(size)};
    }

    @Override
    void cycle(Operator a, double[] r, double[] x, SolveState state) {
        lanczos.start(r);
        Arrays.fill(directions[0], 0);
        Arrays.fill(directions[1], 0);
        double[] residualNorm = new double[LANES];
        Arrays.setAll(residualNorm, lanczos::beta);
        double[] cosine = Panels.all(1);
        double[] sine = new double[LANES];
        // The two entries above the diagonal in the coming column, after the rotation before last.
        double[] superdiagonal = new double[LANES];
        double[] secondSuperdiagonal = new double[LANES];
        double[] unused = new double[LANES];
        for (int k = 0; state.running(); k++) {
            lanczos.advance(a);
            double[] ofVector = new double[LANES];
            double[] ofNewer = new double[LANES];
            double[] ofOlder = new double[LANES];
            double[] stepLength = new double[LANES];
            for (int lane = 0; lane < LANES; lane++) {
                double beta = lanczos.beta(lane);
                double above = cosine[lane] * superdiagonal[lane] + sine[lane] * lanczos.alpha(lane);
                double diagonal = cosine[lane] * lanczos.alpha(lane) - sine[lane] * superdiagonal[lane];
                double pivot = StrictMath.hypot(diagonal, beta);
                state.active[lane] &= pivot > 0;
                if (state.active[lane]) {
                    ofVector[lane] = 1 / pivot;
                    ofNewer[lane] = -above / pivot;
                    ofOlder[lane] = -secondSuperdiagonal[lane] / pivot;
                    secondSuperdiagonal[lane] = sine[lane] * beta;
                    superdiagonal[lane] = cosine[lane] * beta;
                    cosine[lane] = diagonal / pivot;
                    sine[lane] = beta / pivot;
                    stepLength[lane] = cosine[lane] * residualNorm[lane];
                    residualNorm[lane] *= -sine[lane];
                }
            }
            double[] direction = directions[k & 1];
            KERNELS.combine(ofNewer, directions[~k & 1], ofOlder, direction, unused);
            KERNELS.combine(ofVector, lanczos.previous(), ONES, direction, unused);
            KERNELS.combine(stepLength, direction, ONES, x, state.solutionSquares);
            for (int lane = 0; lane < LANES; lane++) {
                if (state.active[lane]) {
                    state.step(lane, Math.abs(residualNorm[lane]));
                }
            }
        }
    }
}
