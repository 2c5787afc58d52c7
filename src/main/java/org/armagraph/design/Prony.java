package org.armagraph.design;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;

/**
 * The ARMA designs of Liu, Isufi and Leus, <i>Filter Design for Autoregressive Moving Average Graph Filters</i>,
 * section IV. All minimise the modified error
 *
 * <pre>‖γ ∘ (h ∘ a(λ) − b(λ))‖,   a₀ = 1</pre>
 *
 * where h is the desired response, ∘ the product at each frequency, and γ a fixed weight. It is linear in the
 * coefficients, and for γ = 1 / a(λ) it is the true error. None of these designs keeps poles away from the frequencies,
 * and powers of λ lose rank beyond a total order of about 25.
 */
public final class Prony {
    /** The paper's number of iterations τ. */
    public static final int ITERATIONS = 30;

    /** The paper's threshold on the change of the error, relative to the desired response. */
    private static final double CONVERGED = 1e-12;

    private final Target target;
    private final Basis basis;
    // The basis polynomials at the frequencies: those of a, the same times the weighted h, and the weighted ones of b.
    private final double[][] denominators;
    private final double[][] desiredDenominators;
    private final double[][] numerators;
    private final double cutoff;

    /** In the powers of λ, where singular directions are dropped as a pseudo-inverse drops them. */
    public Prony(Target target, int p, int q) {
        this(target, Basis.powers(target.domain), p, q, Math.ulp(1.0) * target.size());
    }

    Prony(Target target, Basis basis, int p, int q, double cutoff) {
        this.target = target;
        this.basis = basis;
        this.cutoff = cutoff;
        denominators = target.columns(basis, p + 1);
        desiredDenominators = target.times(denominators, target.weighted);
        numerators = target.numerators(basis, q);
    }

    /** Prony's least squares: γ = 1. */
    ArmaFilter leastSquares() {
        return step(denominators[0]).filter();
    }

    /** Prony's projection: a from the modified error with b projected out, then b from the true error. */
    ArmaFilter projection() {
        return projected().filter();
    }

    public ArmaFilter iterate(int iterations) {
        return iterate(iterations, error -> {});
    }

    /**
     * The paper's Algorithm 2, after Steiglitz and McBride: from Prony's projection, γ = 1 / a(λ) of the previous iterate.
     * It need not converge, so the best iterate is kept.
     *
     * @param errors is told the RNMSE of the start and of each iterate
     */
    public ArmaFilter iterate(int iterations, DoubleConsumer errors) {
        Iterate current = projected();
        Iterate best = current;
        errors.accept(current.error);
        for (int i = 0; i < iterations && denominators.length > 1 && Double.isFinite(current.error); i++) {
            Iterate next = step(current.gamma);
            errors.accept(next.error);
            best = next.error < best.error ? next : best;
            double[] change = current.residual;
            for (int row = 0; row < change.length; row++) {
                change[row] -= next.residual[row];
            }
            if (target.relativeNorm(change) < CONVERGED) {
                break;
            }
            current = next;
        }
        return best.filter();
    }

    private Iterate projected() {
        Qr span = new Qr(target.times(numerators, denominators[0]), cutoff);
        double[][] columns = new double[denominators.length - 1][];
        Arrays.setAll(columns, k -> span.complement(desiredDenominators[k + 1]));
        double[] a = denominator(new Qr(columns, cutoff).solve(span.complement(desiredDenominators[0])));
        double[] gamma = target.reciprocal(PackedComplex.combine(denominators, a));
        return new Iterate(a, new Qr(target.times(numerators, gamma), cutoff).solve(target.weighted));
    }

    /** Minimises the modified error for one γ, over a and b together. */
    private Iterate step(double[] gamma) {
        int p = denominators.length - 1;
        double[][] columns = new double[p + numerators.length][];
        for (int k = 0; k < columns.length; k++) {
            columns[k] = target.times(k < p ? desiredDenominators[k + 1] : numerators[k - p], gamma);
        }
        double[] solution = new Qr(columns, cutoff).solve(target.times(desiredDenominators[0], gamma));
        return new Iterate(denominator(solution), Arrays.copyOfRange(solution, p, solution.length));
    }

    /** The columns of a stand on the left of the equations, so the solution holds their negatives. */
    private double[] denominator(double[] solution) {
        double[] a = new double[denominators.length];
        Arrays.setAll(a, k -> k == 0 ? 1 : -solution[k - 1]);
        return a;
    }

    private final class Iterate {
        final double[] a;
        final double[] b;
        final double[] gamma;
        final double[] residual;
        final double error;

        Iterate(double[] a, double[] b) {
            this.a = a;
            this.b = b;
            gamma = target.reciprocal(PackedComplex.combine(denominators, a));
            residual = target.residual(PackedComplex.combine(numerators, b), gamma);
            error = target.relativeNorm(residual);
        }

        ArmaFilter filter() {
            return target.filter(basis, a, b);
        }
    }
}
