package org.armagraph.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;

/**
 * The problem that every design method solves: minimise Σ wₙ |hₙ − g(λₙ)|² over filters g with real coefficients.
 *
 * <p>A function of the frequencies is held as one real vector: a conjugate pair takes two adjacent places, for the real
 * and the imaginary part of the value at its first point. Least squares on such vectors gives real coefficients by
 * construction, at a quarter of the cost of complex arithmetic. Pairs come first, then the real frequencies.
 */
public final class Target {
    final FrequencyDomain domain;

    /** The number of leading places that hold conjugate pairs. */
    final int paired;

    final double[] lambda;

    /** The desired values, divided by 2 to the power {@link #exponent} so that their squares stay in range. */
    final double[] desired;

    final int exponent;

    /** √w for each place, with the largest w scaled to 1. A pair stands for two frequencies, so its w counts twice. */
    final double[] factors;

    /** The desired values times their factors. */
    final double[] weighted;

    /** Whether the numerator must vanish at λ = 0, the paper's b₀ = 0. */
    final boolean zeroAtOrigin;

    private Target(Frequencies frequencies, double[] values, double[] weights, boolean zeroAtOrigin) {
        domain = frequencies.domain;
        this.zeroAtOrigin = zeroAtOrigin;
        double[] imaginary = frequencies.imaginary;
        int[] places = new int[values.length];
        int count = 0;
        for (int i = 0; i < values.length; i++) {
            if (imaginary[i] > 0 && weights[i] > 0) {
                places[count++] = i;
                places[count++] = i + 1;
            }
        }
        paired = count;
        for (int i = 0; i < values.length; i++) {
            if (imaginary[i] == 0 && weights[i] > 0) {
                places[count++] = i;
            }
        }
        double largest = 0;
        double heaviest = 0;
        for (int row = 0; row < count; row++) {
            largest = Math.max(largest, Math.abs(values[places[row]]));
            heaviest = Math.max(heaviest, weights[places[row]]);
        }
        exponent = largest > 0 ? Math.getExponent(largest) : 0;
        lambda = new double[count];
        desired = new double[count];
        factors = new double[count];
        weighted = new double[count];
        for (int row = 0; row < count; row++) {
            int i = places[row];
            boolean second = imaginary[i] < 0;
            lambda[row] = second ? -imaginary[i] : frequencies.real[i];
            desired[row] = Math.scalb(values[i], -exponent);
            factors[row] = Math.sqrt(weights[second ? i - 1 : i] / heaviest * (row < paired ? 2 : 1));
            weighted[row] = factors[row] * desired[row];
        }
    }

    /** Finite values in the layout of {@link org.armagraph.graph.Spectrum}, and the weights of their squared errors. */
    public static Target of(Frequencies frequencies, double[] values, double[] weights) {
        return new Target(frequencies, values, weights, false);
    }

    public static Target of(Frequencies frequencies, Response response) {
        return of(frequencies, response, false);
    }

    static Target of(Frequencies frequencies, Response response, boolean zeroAtOrigin) {
        double[] values = new double[frequencies.size()];
        double[] weights = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            Complex point = frequencies.point(i);
            Complex value = response.at(frequencies.domain.kind(), point);
            if (value.isNaN() || value.isInfinite()) {
                throw new BadInputException(
                        "the response " + response + " is not finite at the eigenvalue " + FrequencyDomain.brief(point)
                                + ". Choose a parameter that keeps it finite on " + frequencies.domain + ".");
            }
            values[i] = point.getImaginary() < 0 ? -value.getImaginary() : value.getReal();
            weights[i] = frequencies.shares[i] * response.weight(frequencies.domain.kind(), point);
        }
        return new Target(frequencies, values, weights, zeroAtOrigin);
    }

    /** The number of frequencies whose error counts. */
    public int size() {
        return lambda.length;
    }

    /** The paper's RNMSE, ‖h − g‖ / ‖h‖, with weights. It is infinite if the filter is not finite at some frequency. */
    public double error(ArmaFilter filter) {
        return relative(scaledResponse(filter));
    }

    /** The RNMSE of |g| against |h|, which the paper reports for directed graphs. */
    double magnitudeError(ArmaFilter filter) {
        double[] response = scaledResponse(filter);
        for (int row = 0; row < size(); row += row < paired ? 2 : 1) {
            response[row] = desired[row] + magnitude(response, row) - magnitude(desired, row);
            if (row < paired) {
                response[row + 1] = desired[row + 1];
            }
        }
        return relative(response);
    }

    /** The largest |h − g|. */
    double largestError(ArmaFilter filter) {
        double[] errors = scaledResponse(filter);
        Arrays.setAll(errors, row -> errors[row] - desired[row]);
        return Math.scalb(peak(errors), exponent);
    }

    double peak(double[] vector) {
        return IntStream.range(0, size())
                .mapToDouble(row -> magnitude(vector, row))
                .max()
                .orElse(0);
    }

    private double magnitude(double[] vector, int row) {
        return row < paired ? Math.hypot(vector[row], vector[row ^ 1]) : Math.abs(vector[row]);
    }

    private double relative(double[] response) {
        Arrays.setAll(response, row -> weighted[row] - factors[row] * response[row]);
        return relativeNorm(response);
    }

    /** The norm of a weighted error over that of the desired values, unless those are all 0. */
    double relativeNorm(double[] residual) {
        double norm = Qr.dot(weighted, weighted, 0);
        double error = Math.sqrt(Qr.dot(residual, residual, 0) / (norm > 0 ? norm : 1));
        return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
    }

    private double[] scaledResponse(ArmaFilter filter) {
        double[] b = Arrays.stream(filter.b())
                .map(value -> Math.scalb(value, -exponent))
                .toArray();
        return times(evaluate(filter.basis(), b), reciprocal(evaluate(filter.basis(), filter.a())));
    }

    /** A polynomial at the frequencies, to full precision. */
    double[] evaluate(Basis basis, double[] coefficients) {
        double[] values = new double[size()];
        for (int row = 0; row < size(); row += row < paired ? 2 : 1) {
            Complex value = basis.evaluate(coefficients, new Complex(lambda[row], row < paired ? lambda[row + 1] : 0));
            values[row] = value.getReal();
            if (row < paired) {
                values[row + 1] = value.getImaginary();
            }
        }
        return values;
    }

    /** The first {@code count} polynomials of a basis at the frequencies. */
    double[][] columns(Basis basis, int count) {
        double[] one = PackedComplex.ones(paired, size());
        double[] t = new double[size()];
        Arrays.setAll(t, row -> (lambda[row] - basis.center() * one[row]) / basis.radius());
        double[][] columns = new double[count][];
        for (int k = 0; k < count; k++) {
            columns[k] = k == 0 ? one : times(t, columns[k - 1]);
            for (int row = 0; k > 1 && basis.isChebyshev() && row < size(); row++) {
                columns[k][row] = 2 * columns[k][row] - columns[k - 2][row];
            }
        }
        return columns;
    }

    /** The weighted columns that span the numerators of order {@code q}. */
    double[][] numerators(Basis basis, int q) {
        double[][] columns = columns(basis, zeroAtOrigin ? q : q + 1);
        for (int k = 0; k < columns.length; k++) {
            columns[k] = zeroAtOrigin ? times(lambda, columns[k]) : columns[k];
            for (int row = 0; row < size(); row++) {
                columns[k][row] *= zeroAtOrigin ? factors[row] / basis.radius() : factors[row];
            }
        }
        return columns;
    }

    /** The filter with the denominator {@code a} and a combination of {@link #numerators}. */
    ArmaFilter filter(Basis basis, double[] a, double[] combination) {
        double[] b = new double[combination.length];
        Arrays.setAll(b, k -> Math.scalb(combination[k], exponent) / (zeroAtOrigin ? basis.radius() : 1));
        return new ArmaFilter(basis, a, zeroAtOrigin ? basis.timesLambda(b) : b, domain);
    }

    double[] times(double[] x, double[] y) {
        return PackedComplex.times(paired, x, y);
    }

    double[][] times(double[][] columns, double[] y) {
        double[][] products = new double[columns.length][];
        for (int k = 0; k < columns.length; k++) {
            products[k] = times(columns[k], y);
        }
        return products;
    }

    double[] reciprocal(double[] x) {
        return PackedComplex.reciprocal(paired, x);
    }

    /** The weighted error of the filter that has this weighted numerator and this reciprocal denominator. */
    double[] residual(double[] numerator, double[] gamma) {
        double[] residual = times(numerator, gamma);
        for (int row = 0; row < residual.length; row++) {
            residual[row] = weighted[row] - residual[row];
        }
        return residual;
    }
}
