package org.armagraph.linalg;

import java.util.Arrays;

/**
 * Arithmetic on {@link Panels}.
 *
 * <p>Arguments named {@code a}, {@code b}, {@code dots} and {@code squares} hold one number per lane. Lanes never mix,
 * sums run in index order and nothing is fused, so a lane's result has the same bits whatever the other lanes hold,
 * at any vector width, and with or without the vector module.
 */
public interface PanelKernels {
    /** y = M x, and dots = x · y. */
    void multiply(SparseMatrix m, double[] x, double[] y, double[] dots);

    /**
     * y = scale M x + keep y, and then sum += a y: one step of a three-term recurrence, and of a series in its terms.
     */
    void recur(SparseMatrix m, double scale, double[] x, double keep, double[] y, double[] a, double[] sum);

    /** y = a x + b y, and squares = y · y. */
    void combine(double[] a, double[] x, double[] b, double[] y, double[] squares);

    /** The end of a conjugate gradient step: x += a p, squares = x · x, and then p = r + b p. */
    void advance(double[] a, double[] p, double[] x, double[] b, double[] r, double[] squares);

    /** dots = x · y. */
    void dot(double[] x, double[] y, double[] dots);

    /**
     * Substitution: y[i] = x[i] + (M y)[i], for each i from the first if {@code step} is 1, or from the last if it is
     * -1. Row i of M may hold only the columns that come before it in that order. {@code x} may be {@code y}.
     */
    void sweep(SparseMatrix m, int step, double[] x, double[] y);

    /** {@link #sweep} in place on a complex panel, where the entries of M have the given imaginary parts. */
    void sweep(SparseMatrix m, double[] imaginary, int step, double[] re, double[] im);

    /** y[places[i]] += weights[i] x[i], for each i. */
    void scatter(int[] places, double[] weights, double[] x, double[] y);

    /**
     * The first half of an iteration of {@link EisenstatConjugateGradient}: p = r + b p, t = (I + Lᵀ)⁻¹ p, and dots = t
     * · (2 p + K t).
     */
    void splitBackward(EisenstatPreconditioner split, double[] b, double[] r, double[] p, double[] t, double[] dots);

    /**
     * The second half: with w = (I + L)⁻¹ (p + K t), which overwrites t, it sets r −= a (t + w), adds a t to x
     * in the scale of A, and sets squares = r · r.
     */
    void splitForward(
            EisenstatPreconditioner split,
            double[] a,
            double[] p,
            double[] t,
            double[] r,
            double[] x,
            double[] squares);

    /** The Euclidean norm of each lane. */
    default double[] norms(double[] x) {
        double[] norms = new double[Panels.LANES];
        dot(x, x, norms);
        Arrays.setAll(norms, lane -> Math.sqrt(norms[lane]));
        return norms;
    }
}
