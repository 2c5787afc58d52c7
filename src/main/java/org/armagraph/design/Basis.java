package org.armagraph.design;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.linalg.Dense;

/**
 * A basis of polynomials in t = (λ − center) / radius: the powers tᵏ, or the Chebyshev polynomials Tₖ(t).
 *
 * <p>The denominator of a sharp filter is many orders of magnitude smaller near its poles than its coefficients are.
 * Clenshaw's recurrence therefore runs in twice the working precision here, by the error-free sums and products of Ogita,
 * Rump and Oishi, so that values and roots are those of the coefficients as stored.
 */
public final class Basis implements Serializable {
    /** The powers of λ itself. */
    public static final Basis MONOMIAL = new Basis(false, -1, 1);

    private static final int POLISHING_STEPS = 30;

    private final boolean chebyshev;
    private final double lower;
    private final double upper;

    private Basis(boolean chebyshev, double lower, double upper) {
        this.chebyshev = chebyshev;
        this.lower = lower;
        this.upper = upper;
    }

    public static Basis chebyshev(double lower, double upper) {
        return new Basis(true, lower, upper);
    }

    /** The powers of λ over a power of two, which is 1 unless the domain is much wider or narrower than the paper's. */
    static Basis powers(FrequencyDomain domain) {
        double scale =
                domain.upper() >= 1 && domain.upper() <= 2 ? 1 : Math.scalb(1.0, Math.getExponent(domain.radius()));
        return new Basis(false, -scale, scale);
    }

    /** The basis that is well conditioned on a domain. */
    static Basis natural(FrequencyDomain domain) {
        return domain.isDisc() ? powers(domain) : chebyshev(domain.lower(), domain.upper());
    }

    public boolean isChebyshev() {
        return chebyshev;
    }

    /** The λ at which t = −1. */
    public double lower() {
        return lower;
    }

    /** The λ at which t = 1. */
    public double upper() {
        return upper;
    }

    public double center() {
        return lower / 2 + upper / 2;
    }

    public double radius() {
        return upper / 2 - lower / 2;
    }

    /** Σ cₖ φₖ(t), by Clenshaw's recurrence bₖ = cₖ + 2t bₖ₊₁ − bₖ₊₂, or by Horner's for the powers. */
    public Complex evaluate(double[] coefficients, Complex lambda) {
        double x = (lambda.getReal() - center()) / radius();
        double y = lambda.getImaginary() / radius();
        DoubleDouble zero = new DoubleDouble(0);
        DoubleDouble real = zero;
        DoubleDouble imaginary = zero;
        DoubleDouble olderReal = zero;
        DoubleDouble olderImaginary = zero;
        double back = chebyshev ? -1 : 0;
        for (int k = coefficients.length - 1; k >= 0; k--) {
            double m = chebyshev && k > 0 ? 2 : 1;
            DoubleDouble nextReal = new DoubleDouble(coefficients[k])
                    .add(m * x, real)
                    .add(-m * y, imaginary)
                    .add(back, olderReal);
            DoubleDouble nextImaginary = y == 0
                    ? zero
                    : new DoubleDouble(0).add(m * x, imaginary).add(m * y, real).add(back, olderImaginary);
            olderReal = real;
            olderImaginary = imaginary;
            real = nextReal;
            imaginary = nextImaginary;
        }
        return new Complex(real.high + real.low, imaginary.high + imaginary.low);
    }

    /** The coefficients of λ times a polynomial. */
    double[] timesLambda(double[] coefficients) {
        double[] product = new double[coefficients.length + 1];
        for (int k = 0; k < coefficients.length; k++) {
            double half = coefficients[k] * radius() / 2;
            product[k] += coefficients[k] * center();
            product[k + 1] += half;
            product[chebyshev ? Math.abs(k - 1) : k + 1] += half;
        }
        return product;
    }

    /**
     * The roots, as eigenvalues of the companion or colleague matrix, polished by Weierstrass's iteration unless they are
     * multiple. Conjugates are exact and adjacent, the positive imaginary part first.
     */
    public Complex[] roots(double[] coefficients) {
        int n = degree(coefficients);
        double[][] companion = new double[n][n];
        for (int k = 0; k < n; k++) {
            double up = chebyshev && k > 0 ? 0.5 : 1;
            if (up < 1) {
                companion[k][k - 1] = up;
            }
            if (k < n - 1) {
                companion[k][k + 1] = up;
            } else {
                for (int j = 0; j < n; j++) {
                    companion[k][j] -= up * coefficients[j] / coefficients[n];
                }
            }
        }
        Complex[] roots = new Complex[n];
        if (n > 0) {
            Dense.Eigen eigen = Dense.eigenvalues(companion);
            Arrays.setAll(
                    roots, i -> new Complex(center() + radius() * eigen.real()[i], radius() * eigen.imaginary()[i]));
        }
        Complex[] polished = roots.clone();
        for (int step = 0; step < POLISHING_STEPS; step++) {
            boolean converged = true;
            for (int i = 0; i < n; i++) {
                if (roots[i].getImaginary() < 0) {
                    continue;
                }
                Complex change = evaluate(coefficients, polished[i]).divide(derivative(coefficients, polished, i));
                converged &= change.abs() <= 1e-15 * (polished[i].abs() + radius());
                polished[i] = polished[i].subtract(change);
                if (roots[i].getImaginary() > 0) {
                    polished[i + 1] = polished[i].conjugate();
                } else {
                    polished[i] = new Complex(polished[i].getReal());
                }
            }
            if (converged) {
                return polished;
            }
        }
        return roots;
    }

    /** The derivative of a polynomial at one of its roots, from the product form. */
    private Complex derivative(double[] coefficients, Complex[] roots, int index) {
        int n = roots.length;
        Complex derivative = new Complex(Math.scalb(coefficients[n], chebyshev ? n - 1 : 0) / radius());
        for (int j = 0; j < n; j++) {
            derivative = j == index
                    ? derivative
                    : derivative.multiply(roots[index].subtract(roots[j]).divide(radius()));
        }
        return derivative;
    }

    /** The index of the last coefficient by which the others can be divided. */
    private static int degree(double[] coefficients) {
        double largest = Arrays.stream(coefficients).map(Math::abs).max().orElse(0);
        int n = coefficients.length - 1;
        while (n > 0 && !Double.isFinite(largest / coefficients[n])) {
            n--;
        }
        return n;
    }

    /** A number as high + low, where low holds the rounding error of high. */
    private static final class DoubleDouble {
        double high;
        double low;

        DoubleDouble(double value) {
            high = value;
        }

        /** Adds factor × term. */
        DoubleDouble add(double factor, DoubleDouble term) {
            double product = factor * term.high;
            double sum = high + product;
            double part = sum - high;
            low += factor * term.low
                    + Math.fma(factor, term.high, -product)
                    + ((high - (sum - part)) + (product - part));
            high = sum;
            return this;
        }
    }
}
