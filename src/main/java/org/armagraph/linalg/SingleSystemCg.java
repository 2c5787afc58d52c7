package org.armagraph.linalg;

import java.util.function.DoubleUnaryOperator;

/**
 * Preconditioned conjugate gradients for a single right-hand side. {@link Krylov} solves {@link Panels#LANES} systems
 * with one matrix at a time, which gap filling cannot use, as each window has its own matrix.
 */
public final class SingleSystemCg {
    private SingleSystemCg() {}

    /** A symmetric positive definite map. */
    public interface LinearMap {
        /** Overwrites {@code out}. */
        void apply(double[] in, double[] out);
    }

    /**
     * Adds to x the solution d of A d = r, and overwrites r.
     *
     * @param inverse the preconditioner M⁻¹
     * @param target maps the first value of ρ = rᵀ M⁻¹ r to the value at which to stop
     * @return the number of iterations, or -1 if it did not converge
     */
    public static int solve(
            LinearMap a, LinearMap inverse, double[] r, double[] x, DoubleUnaryOperator target, int maxIterations) {
        double[] direction = new double[r.length];
        double[] product = new double[r.length];
        inverse.apply(r, direction);
        double rho = Qr.dot(r, direction, 0);
        double stopAt = target.applyAsDouble(rho);
        int iterations = 0;
        for (; rho > stopAt && iterations < maxIterations; iterations++) {
            a.apply(direction, product);
            double alpha = rho / Qr.dot(direction, product, 0);
            for (int k = 0; k < r.length; k++) {
                x[k] += alpha * direction[k];
                r[k] -= alpha * product[k];
            }
            inverse.apply(r, product);
            double previousRho = rho;
            rho = Qr.dot(r, product, 0);
            double beta = rho / previousRho;
            for (int k = 0; k < r.length; k++) {
                direction[k] = product[k] + beta * direction[k];
            }
        }
        return rho <= stopAt ? iterations : -1;
    }
}
