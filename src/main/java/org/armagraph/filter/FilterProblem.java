package org.armagraph.filter;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.IdealBand;
import org.armagraph.design.Response;
import org.armagraph.graph.Shift;
import org.jspecify.annotations.Nullable;

/** A function of the shift that is to be applied to a tolerance, and its expansions, which need no graph. */
final class FilterProblem {
    private static final int SAMPLES = 2048;
    private static final int MAX_REMAINDER = 256;

    final UnaryOperator<Complex> function;
    final Complex[] poles;
    private final FrequencyDomain domain;
    final double gain;
    final Accuracy accuracy;

    // The order to expect of the polynomial remainder of the partial fractions, and the most that it may have.
    private final int expectedOrder;
    private final int maxOrder;

    /** The {@link PoleCheck#clearance} of the poles inside the domain. */
    private final double clearance;

    private final @Nullable PartialFractions fractions;

    /** A band, whose own polynomial stands in for the far longer series of its rational form. */
    private @Nullable IdealBand band;

    private FilterProblem(
            UnaryOperator<Complex> g,
            Complex[] poles,
            int expectedOrder,
            int maxOrder,
            double clearance,
            FrequencyDomain domain,
            double tolerance) {
        function = g;
        this.poles = poles;
        this.expectedOrder = expectedOrder;
        this.maxOrder = maxOrder;
        this.clearance = clearance;
        this.domain = domain;
        gain = gain(g, domain);
        accuracy = new Accuracy(tolerance, gain);
        fractions = PartialFractions.of(g, poles, expectedOrder, maxOrder, clearance, domain, accuracy);
    }

    /** A filter whose poles inside the domain have the given {@link PoleCheck#clearance}. */
    static FilterProblem of(ArmaFilter filter, double clearance, FrequencyDomain domain, double tolerance) {
        return new FilterProblem(
                filter::at,
                filter.poles(),
                filter.q(),
                Math.max(MAX_REMAINDER, 2 * filter.q()),
                clearance,
                domain,
                tolerance);
    }

    /**
     * An analytic response. At frequency 0 a series of order k resolves about radius / k², so it needs k ≈ √(radius /
     * width).
     */
    static FilterProblem of(Response response, FrequencyDomain domain, double tolerance) {
        int expectedOrder = (int) Math.min(1e9, Math.sqrt(domain.radius() / response.width()));
        return new FilterProblem(
                z -> response.at(domain.kind(), z),
                new Complex[0],
                expectedOrder,
                PolynomialExpansion.MAX_ORDER,
                0,
                domain,
                tolerance);
    }

    static FilterProblem of(IdealBand band, FrequencyDomain domain, double tolerance) {
        FilterProblem problem = new FilterProblem(band::at, band.poles(), 0, MAX_REMAINDER, 0, domain, tolerance);
        problem.band = band;
        return problem;
    }

    /** The same to another tolerance. */
    FilterProblem withTolerance(double tolerance) {
        FilterProblem problem =
                new FilterProblem(function, poles, expectedOrder, maxOrder, clearance, domain, tolerance);
        problem.band = band;
        return problem;
    }

    /**
     * An estimate of ‖g(S)‖ that errs low, as it scales the error that {@link Accuracy} allows. It is max |g| on the
     * real line of the domain, capped because a filter that was fitted to one spectrum can be huge between its
     * eigenvalues. The cap is the largest of 1, |g| at frequency 0, and the 5th percentile of |g|.
     */
    private static double gain(UnaryOperator<Complex> g, FrequencyDomain domain) {
        FrequencyDomain diameter = FrequencyDomain.interval(domain.kind(), domain.lower(), domain.upper());
        double[] sizes = new double[SAMPLES + 1];
        Arrays.setAll(
                sizes,
                j -> g.apply(PolynomialExpansion.boundary(diameter, j / 2.0 / SAMPLES))
                        .abs());
        double lowest = sizes[domain.kind() == Shift.Kind.ADJACENCY ? 0 : SAMPLES];
        Arrays.sort(sizes);
        double certain = Math.max(Math.max(1, sizes[SAMPLES / 20]), lowest < Double.POSITIVE_INFINITY ? lowest : 0);
        return sizes[SAMPLES] < certain ? sizes[SAMPLES] : certain;
    }

    /** Null if rounding keeps the fractions from the tolerance. */
    @Nullable
    PartialFractions fractions() {
        return fractions;
    }

    /** About the highest power of the shift that counts in the result. */
    double highestPower() {
        double remainder = fractions == null ? 0 : fractions.remainder().order();
        return Math.min(PolynomialExpansion.MAX_ORDER, Math.max(remainder, seriesOrder(accuracy.relativeFloor)));
    }

    /** About the order at which a series has fallen to {@code decay}, without the work of finding it. */
    private double seriesOrder(double decay) {
        return expectedOrder
                + Arrays.stream(poles)
                        .mapToDouble(pole -> PolynomialExpansion.order(domain, pole, decay))
                        .max()
                        .orElse(0);
    }

    /** One series for the whole function, or null if a pole is on or too near the domain. */
    @Nullable
    PolynomialExpansion series() {
        if (band != null) {
            return band.polynomial().map(PolynomialExpansion::chebyshev).orElse(null);
        }
        PartialFractions parts = fractions;
        if (parts == null || parts.terms().isEmpty()) {
            return parts == null ? null : parts.remainder();
        }
        return PolynomialExpansion.fit(
                domain,
                z -> parts.at(domain, z),
                seriesOrder(accuracy.tolerance / 10),
                PolynomialExpansion.MAX_ORDER,
                accuracy.expansion());
    }

    /** Where a series stops for a snapshot that keeps a fair part of its norm. */
    int usualOrder(PolynomialExpansion series) {
        return series.order(accuracy.tolerance * gain / 3);
    }
}
