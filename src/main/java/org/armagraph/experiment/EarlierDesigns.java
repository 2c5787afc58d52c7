package org.armagraph.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.Method;
import org.armagraph.design.Response;

/** The earlier designs that the paper compares with, for its low-pass at 1, as interpreted from its descriptions. */
final class EarlierDesigns {
    static final Response LOWPASS = Response.parse("lowpass:1");

    private EarlierDesigns() {}

    /** The RNMSE of a response against the low-pass, at real eigenvalues. */
    static double error(double[] lambdas, DoubleUnaryOperator response) {
        return Math.sqrt(Arrays.stream(lambdas)
                        .map(l -> Math.pow(response.applyAsDouble(l) - LOWPASS.at(l), 2))
                        .sum()
                / Arrays.stream(lambdas).map(LOWPASS::at).sum());
    }

    /**
     * The mean error of the ARMA_K design of Isufi et al., with both orders K. As in Shanks' method, the denominator
     * matches a Chebyshev fit of order 2K + 1, and the numerator then fits the true response.
     */
    static double armaK(List<double[]> spectra, int order) {
        ArmaFilter polynomial =
                Design.of(LOWPASS).method(Method.CHEBYSHEV).order(2 * order + 1).filter();
        return spectra.stream()
                .mapToDouble(lambdas -> armaK(lambdas, polynomial, order))
                .average()
                .orElseThrow();
    }

    private static double armaK(double[] lambdas, ArmaFilter polynomial, int order) {
        ArmaFilter matched = table(lambdas, polynomial::at, l -> 1)
                .method(Method.PRONY_LS)
                .orders(order, order)
                .filter();
        DoubleUnaryOperator a =
                l -> matched.basis().evaluate(matched.a(), new Complex(l)).getReal();
        // ‖h − b / a‖ is the error of a polynomial fit to h a, with weights 1 / a².
        ArmaFilter b = table(
                        lambdas,
                        l -> LOWPASS.at(l) * a.applyAsDouble(l),
                        l -> 1 / Math.max(1e-200, Math.pow(a.applyAsDouble(l), 2)))
                .method(Method.ITERATIVE)
                .orders(0, order)
                .filter();
        return error(lambdas, l -> b.at(l) / a.applyAsDouble(l));
    }

    private static Design table(double[] lambdas, DoubleUnaryOperator value, DoubleUnaryOperator weight) {
        return Design.of(Response.table(
                lambdas,
                Arrays.stream(lambdas).map(value).toArray(),
                Arrays.stream(lambdas).map(weight).toArray()));
    }

    /** The Butterworth response of Shi et al., 1 / (1 + λᴷ), for an even order K. */
    static double butterworth(double lambda, int order) {
        return 1 / (1 + Math.pow(lambda, order));
    }

    /**
     * That response as Shi et al. apply it: Π (1 − (1 − μa)ᵀ) / a over the sections a(λ) = λ² − 2λ cos(πk / K) + 1, for odd
     * k &lt; K. Each section is inverted by T gradient steps of size μ = 2 / (min a + max a), taken over [0, 2].
     */
    static double butterworth(double lambda, int order, int steps) {
        double response = 1;
        for (int k = 1; k < order; k += 2) {
            double cos = Math.cos(Math.PI * k / order);
            double section = lambda * lambda - 2 * cos * lambda + 1;
            double mu = 2 / ((cos > 0 ? 1 - cos * cos : 1) + 5 - 4 * cos);
            response *= (1 - Math.pow(1 - mu * section, steps)) / section;
        }
        return response;
    }
}
