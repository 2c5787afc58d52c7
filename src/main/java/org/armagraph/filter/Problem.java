package org.armagraph.filter;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Domain;
import org.armagraph.graph.Shift;
import org.jspecify.annotations.Nullable;

/** A function of the shift that is to be applied to a tolerance, and its expansions, which need no graph. */
final class Problem {
    private static final int SAMPLES = 2048;

    final UnaryOperator<Complex> function;
    final Complex[] poles;
    private final Domain domain;
    final double gain;
    final Accuracy accuracy;
    private final int degree;
    private final @Nullable Fractions fractions;

    Problem(ArmaFilter filter, Domain domain, double tolerance) {
        this(filter::at, filter.poles(), filter.q(), domain, tolerance);
    }

    /** A function with the given poles, which grows no faster than a polynomial of the given degree. */
    Problem(UnaryOperator<Complex> g, Complex[] poles, int degree, Domain domain, double tolerance) {
        function = g;
        this.poles = poles;
        this.degree = degree;
        this.domain = domain;
        gain = gain(g, domain);
        accuracy = new Accuracy(tolerance, gain);
        fractions = Fractions.of(g, poles, degree, domain, accuracy);
    }

    /**
     * The size of the response on a graph, erring low. A filter that was fitted to one spectrum can be huge on the rest of
     * the domain, so its largest value counts only up to what is sure: its value at the lowest frequency, what it
     * exceeds nearly everywhere, or the 1 that most responses reach.
     */
    private static double gain(UnaryOperator<Complex> g, Domain domain) {
        Domain diameter = Domain.interval(domain.kind(), domain.lower(), domain.upper());
        double[] sizes = new double[SAMPLES + 1];
        Arrays.setAll(
                sizes, j -> g.apply(Series.rim(diameter, j / 2.0 / SAMPLES)).abs());
        double lowest = sizes[domain.kind() == Shift.Kind.ADJACENCY ? 0 : SAMPLES];
        Arrays.sort(sizes);
        double sure = Math.max(Math.max(1, sizes[SAMPLES / 20]), lowest < Double.POSITIVE_INFINITY ? lowest : 0);
        return sizes[SAMPLES] < sure ? sizes[SAMPLES] : sure;
    }

    /** Null if rounding keeps the fractions from the tolerance. */
    @Nullable
    Fractions fractions() {
        return fractions;
    }

    /** About the order of {@link #series}, without the work of finding it. */
    double seriesOrder() {
        return degree
                + Arrays.stream(poles)
                        .mapToDouble(pole -> Series.order(domain, pole, accuracy.tolerance / 10))
                        .max()
                        .orElse(0);
    }

    /** One series for the whole function, or null if a pole is on or too near the domain. */
    @Nullable
    Series series() {
        Fractions parts = fractions;
        if (parts == null || parts.terms().isEmpty()) {
            return parts == null ? null : parts.rest();
        }
        return Series.fit(domain, z -> parts.at(domain, z), seriesOrder(), Series.MAX_ORDER, accuracy.expansion());
    }

    /** Where a series stops for a snapshot that keeps a fair part of its norm. */
    int usualOrder(Series series) {
        return series.order(accuracy.tolerance * gain / 3);
    }
}
