package org.armagraph.linalg;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;

/**
 * The Lanczos recurrence βₖ₊₁ vₖ₊₁ = A vₖ − αₖ vₖ − βₖ vₖ₋₁ for a symmetric A, in each lane of a panel. The vectors lose
 * their orthogonality in time, which delays the methods built on it but does not mislead them. Starting again from the
 * same panel repeats the same bits, so the vectors need not be kept.
 */
public final class Lanczos {
    private final double[] alpha = new double[LANES];
    private final double[] beta = new double[LANES];
    private final double[] factors = new double[LANES];
    private final double[] squares = new double[LANES];
    private double[] previous;
    private double[] current;
    private double[] next;

    public Lanczos(int size) {
        previous = Panels.zeros(size);
        current = Panels.zeros(size);
        next = Panels.zeros(size);
    }

    /** Makes {@link #vector} the normalised {@code b}, and {@link #beta} its norm. */
    public void start(double[] b) {
        Arrays.fill(current, 0);
        System.arraycopy(b, 0, next, 0, b.length);
        KERNELS.dot(b, b, squares);
        acceptNext();
    }

    /** Moves on to the next vector, which is zero in a lane whose Krylov space is used up. */
    public void advance(Krylov.Operator a) {
        a.apply(current, next);
        Arrays.setAll(factors, lane -> -beta[lane]);
        KERNELS.combine(factors, previous, Krylov.ONES, next, squares);
        KERNELS.dot(current, next, alpha);
        Arrays.setAll(factors, lane -> -alpha[lane]);
        KERNELS.combine(factors, current, Krylov.ONES, next, squares);
        acceptNext();
    }

    /** Normalises {@link #next}, whose squared norms are in {@link #squares}, and makes it the newest vector. */
    private void acceptNext() {
        Arrays.setAll(beta, lane -> Math.sqrt(squares[lane]));
        Arrays.setAll(factors, lane -> beta[lane] > 0 ? 1 / beta[lane] : 0);
        KERNELS.combine(Krylov.ZEROS, next, factors, next, squares);
        double[] spare = previous;
        previous = current;
        current = next;
        next = spare;
    }

    /** The newest vector. */
    public double[] vector() {
        return current;
    }

    /** The vector before the newest. */
    double[] previous() {
        return previous;
    }

    /** αₖ = vₖ · A vₖ, of the last step. */
    public double alpha(int lane) {
        return alpha[lane];
    }

    /** βₖ₊₁, the norm that the newest vector had before it was scaled. */
    public double beta(int lane) {
        return beta[lane];
    }
}
