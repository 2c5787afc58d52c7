package org.armagraph.filter;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * A polynomial Σ cₖ φₖ(U) in U = (S − center) / radius, where φₖ is the Chebyshev polynomial on an interval and the
 * power on a disc. For a symmetric shift ‖φₖ(U)‖₂ ≤ 1, so the terms left out bound the error. For any other, the
 * {@link Planner} tightens the tolerance by the norm that the powers reach.
 */
final class PolynomialExpansion implements Serializable {
    private static final int BOUNDARY_SAMPLES = 1024;
    private static final int MIN_SAMPLES = 256;
    private static final int MAX_SAMPLES = 1 << 18;

    /** The longest series that {@link #fit} can find. */
    static final int MAX_ORDER = MAX_SAMPLES / 4;

    /** Norms cost a pass over the panel, so a series looks at them only this often. */
    private static final int CHECK_EVERY = 4;

    private final boolean disc;
    private final double[] coefficients;

    /** At k, a bound on the error of stopping after the term of order k. */
    private final double[] tails;

    private PolynomialExpansion(boolean disc, double[] coefficients, double omitted) {
        this.disc = disc;
        this.coefficients = coefficients;
        tails = new double[coefficients.length];
        tails[tails.length - 1] = omitted;
        for (int k = tails.length - 2; k >= 0; k--) {
            tails[k] = tails[k + 1] + Math.abs(coefficients[k + 1]);
        }
    }

    /** The point of a domain's boundary at the angle 2π {@code turn}. An interval counts as a flattened circle. */
    static Complex boundary(FrequencyDomain domain, double turn) {
        double half = Math.sin(Math.PI * (turn - 0.5));
        double imaginary = domain.isDisc() ? domain.radius() * Math.sin(2 * Math.PI * turn) : 0;
        return new Complex(domain.lower() + 2 * (domain.radius() * half * half), imaginary);
    }

    /**
     * Points among which a real polynomial with the given roots, all off the domain, has its least and greatest
     * magnitude: the upper half of the boundary, and the point nearest to each root, where a dip may be too narrow for
     * the samples.
     */
    static Stream<Complex> extremalPoints(FrequencyDomain domain, Complex[] roots) {
        return Stream.concat(
                IntStream.rangeClosed(0, BOUNDARY_SAMPLES).mapToObj(j -> boundary(domain, j / 2.0 / BOUNDARY_SAMPLES)),
                Arrays.stream(roots).map(domain::nearest));
    }

    /** The order at which a pole's share of a series has fallen to {@code decay}; infinite if it is on the domain. */
    static double order(FrequencyDomain domain, Complex pole, double decay) {
        return Math.log(1 / decay) / Math.log(Math.max(1, convergenceFactor(domain, pole)));
    }

    /** The ρ at which a pole's coefficients fall as ρ⁻ᵏ: the parameter of the circle or Bernstein ellipse through it. */
    static double convergenceFactor(FrequencyDomain domain, Complex pole) {
        Complex u = pole.subtract(domain.center()).divide(domain.radius());
        double axis = (u.subtract(1).abs() + u.add(1).abs()) / 2;
        return domain.isDisc() ? u.abs() : axis + Math.sqrt(Math.max(0, axis * axis - 1));
    }

    /** The scaled shift U = (S − center) / radius, whose eigenvalues lie in [−1, 1] or the unit disc. */
    static SparseMatrix scaledShift(SparseMatrix shift, FrequencyDomain domain) {
        return affine(shift, 1 / domain.radius(), -domain.center() / domain.radius());
    }

    private static SparseMatrix affine(SparseMatrix matrix, double slope, double offset) {
        double[] diagonal = new double[matrix.size()];
        Arrays.fill(diagonal, offset);
        return matrix.combine(SparseMatrix.diagonal(diagonal), (entry, added) -> slope * entry + added);
    }

    static PolynomialExpansion chebyshev(double[] coefficients) {
        return new PolynomialExpansion(false, coefficients, 0);
    }

    /** The coefficient of any order, which is 0 past the last. */
    double coefficient(int order) {
        return order < coefficients.length ? coefficients[order] : 0;
    }

    /** A function that is a real polynomial of at most the given degree. */
    static PolynomialExpansion polynomial(FrequencyDomain domain, UnaryOperator<Complex> function, int degree) {
        double[] all = transform(domain, function, 8 * Integer.highestOneBit(degree + 1));
        return new PolynomialExpansion(domain.isDisc(), Arrays.copyOf(all, degree + 1), 0);
    }

    /**
     * A series within {@code error} of a function that is real on the real line, or null if there is none of an order up
     * to {@code maxOrder}. Samples can miss a narrow peak, so {@code order} says how many terms to expect.
     */
    static @Nullable PolynomialExpansion fit(
            FrequencyDomain domain, UnaryOperator<Complex> function, double order, int maxOrder, double error) {
        for (int samples = MIN_SAMPLES; samples <= Math.max(MIN_SAMPLES, 4 * maxOrder); samples *= 2) {
            if (samples < 2 * order) {
                continue;
            }
            double[] all = transform(domain, function, samples);
            double omitted = 0;
            int last = all.length - 1;
            while (last > 0 && omitted + Math.abs(all[last]) <= error) {
                omitted += Math.abs(all[last--]);
            }
            if (last <= samples / 4 && Double.isFinite(all[0])) {
                return new PolynomialExpansion(domain.isDisc(), Arrays.copyOf(all, last + 1), omitted);
            }
        }
        return null;
    }

    /**
     * The Chebyshev or Taylor coefficients of a function, as the Fourier transform of its values on the domain's
     * boundary.
     */
    private static double[] transform(FrequencyDomain domain, UnaryOperator<Complex> function, int samples) {
        double[][] parts = new double[2][samples];
        for (int j = 0; j <= samples / 2; j++) {
            Complex value = function.apply(boundary(domain, (double) j / samples));
            int mirror = (samples - j) % samples;
            parts[0][j] = value.getReal();
            parts[0][mirror] = value.getReal();
            if (domain.isDisc() && mirror != j) {
                parts[1][j] = value.getImaginary();
                parts[1][mirror] = -value.getImaginary();
            }
        }
        FastFourierTransformer.transformInPlace(parts, DftNormalization.STANDARD, TransformType.FORWARD);
        double[] all = new double[domain.isDisc() ? samples : samples / 2 + 1];
        Arrays.setAll(all, k -> parts[0][k] * (k == 0 || domain.isDisc() ? 1 : 2) / samples);
        return all;
    }

    int order() {
        return coefficients.length - 1;
    }

    /** The lowest order whose error is at most {@code error}, or else the whole series'. */
    int order(double error) {
        int k = 0;
        while (k < order() && tails[k] > error) {
            k++;
        }
        return k;
    }

    /** The sum of the coefficients' magnitudes, which bounds the series. */
    double absoluteSum() {
        return Math.abs(coefficients[0]) + tails[0];
    }

    double tail(int order) {
        return tails[order];
    }

    /** The value of a Chebyshev series at a point of its interval, without the cost of complex numbers. */
    double at(FrequencyDomain domain, double lambda) {
        double u = (lambda - domain.center()) / domain.radius();
        double b1 = 0;
        double b2 = 0;
        for (int k = order(); k >= 0; k--) {
            double next = coefficients[k] + (k == 0 ? u : 2 * u) * b1 - b2;
            b2 = b1;
            b1 = next;
        }
        return b1;
    }

    /** The value at a point of the domain. */
    Complex at(FrequencyDomain domain, Complex lambda) {
        Complex u = lambda.subtract(domain.center()).divide(domain.radius());
        Complex b1 = Complex.ZERO;
        Complex b2 = Complex.ZERO;
        for (int k = order(); k >= 0; k--) {
            Complex next = b1.multiply(u).multiply(disc || k == 0 ? 1 : 2).add(coefficients[k]);
            next = disc ? next : next.subtract(b2);
            b2 = b1;
            b1 = next;
        }
        return b1;
    }

    /** Two panels for {@link #apply} to work in, which many series can share. A constant needs none. */
    double[][] workspace(int size) {
        return new double[2][order() == 0 ? 0 : size * LANES];
    }

    /** The whole series as an operator. */
    Krylov.Operator operator(SparseMatrix scaledShift, double[][] workspace) {
        return (x, y) -> apply(scaledShift, x, y, workspace, null);
    }

    /** A series of order 1 as one matrix, which saves half of the passes over memory. Null for any other order. */
    @Nullable
    SparseMatrix assembled(SparseMatrix scaledShift) {
        return order() == 1 ? affine(scaledShift, coefficients[1], coefficients[0]) : null;
    }

    /** Overwrites y with the series times x, each lane up to the order that the accuracy needs. Returns those orders. */
    int[] apply(SparseMatrix scaledShift, double[] x, double[] y, double[][] workspace, @Nullable Accuracy accuracy) {
        int[] orders = new int[LANES];
        Arrays.fill(orders, order());
        double constant = coefficients[0];
        for (int at = 0; at < y.length; at++) {
            y[at] = constant * x[at];
        }
        if (order() == 0) {
            return orders;
        }
        System.arraycopy(x, 0, workspace[0], 0, x.length);
        Arrays.fill(workspace[1], 0);
        double[] inputs = accuracy == null ? Panels.ONES : KERNELS.norms(x);
        double[] weights = Panels.all(0);
        int highest = order();
        for (int k = 1; k <= highest; k++) {
            for (int lane = 0; lane < LANES; lane++) {
                weights[lane] = k <= orders[lane] ? coefficients[k] : 0;
            }
            boolean withoutOlder = disc || k == 1;
            KERNELS.recur(
                    scaledShift,
                    withoutOlder ? 1 : 2,
                    workspace[~k & 1],
                    withoutOlder ? 0 : -1,
                    workspace[k & 1],
                    weights,
                    y);
            if (accuracy != null && k % CHECK_EVERY == 0 && tails[k] <= accuracy.tolerance * absoluteSum()) {
                double[] outputs = KERNELS.norms(y);
                for (int lane = 0; lane < LANES; lane++) {
                    double error = tails[k] * inputs[lane];
                    if (error <= accuracy.allowed(inputs[lane], outputs[lane] - error)) {
                        orders[lane] = Math.min(orders[lane], k);
                    }
                }
                highest = Arrays.stream(orders).max().orElseThrow();
            }
        }
        return orders;
    }
}
