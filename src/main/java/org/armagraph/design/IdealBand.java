package org.armagraph.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.transform.DctNormalization;
import org.apache.commons.math3.transform.FastCosineTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.armagraph.BadInputException;
import org.armagraph.graph.Shift;

/**
 * A low-, high- or band-pass on real frequencies, followed to within a ripple outside its transition bands. It comes in
 * two forms, of which a planner takes the cheaper: a rational function of few poles, and a long polynomial. Both are
 * exact at frequency 0, and pass 1/2 near each cut-off.
 */
public final class IdealBand {
    /** The default width of a transition band, as a share of its cut-off. */
    private static final double TRANSITION = 0.1;

    private static final int MAX_ORDER = 1 << 16;

    private final FrequencyDomain domain;
    private final double ripple;

    /** The response is this plus the sum of the steps. */
    private double highFrequencyGain;

    private final List<Step> steps = new ArrayList<>();

    /** One cut-off: a function that is {@code height} up to the frequency {@code pass}, and 0 from {@code stop} on. */
    private record Step(double height, double pass, double stop, ZolotarevStep rational) {}

    /** For a response that {@link Response#isBand is a band}, on an interval. */
    public IdealBand(Response response, FrequencyDomain domain, double ripple) {
        this.domain = domain;
        this.ripple = ripple;
        double[] cutoffs = response.cutoffs();
        double top = 2 * domain.radius();
        highFrequencyGain = response.at(Double.MAX_VALUE);
        for (int k = 0; k < cutoffs.length; k++) {
            double height = (cutoffs.length == 2 ? k == 0 : highFrequencyGain == 1) ? -1 : 1;
            double usual = Math.min(TRANSITION * cutoffs[k], cutoffs.length == 2 ? (cutoffs[1] - cutoffs[0]) / 2 : top);
            double half = (response.transitionWidth() > 0 ? response.transitionWidth() : usual) / 2;
            if (cutoffs[k] > 0 && half >= cutoffs[k]) {
                throw new BadInputException(
                        "the transition band of " + response + " reaches frequency 0. Narrow --transition.");
            }
            double pass = cutoffs[k] - half;
            double stop = cutoffs[k] + half;
            if (cutoffs[k] > 0) {
                // A cut-off at or beyond the top of the range is designed on a wider one.
                steps.add(new Step(
                        height,
                        pass,
                        stop,
                        new ZolotarevStep(pass, stop, Math.max(top, stop + 2 * half), ripple / cutoffs.length)));
            }
        }
    }

    /** The rational form, at an eigenvalue. */
    public Complex at(Complex lambda) {
        Complex frequency = Response.frequency(domain.kind(), lambda);
        return steps.stream()
                .map(step -> step.rational.at(frequency).multiply(step.height))
                .reduce(new Complex(highFrequencyGain), Complex::add);
    }

    /** The poles of the rational form. */
    public Complex[] poles() {
        return steps.stream()
                .flatMap(step -> step.rational.poles())
                .map(pole -> Response.frequency(domain.kind(), pole))
                .toArray(Complex[]::new);
    }

    /**
     * The polynomial form, in Chebyshev polynomials on the domain, or nothing if it would be too long. It is the ideal
     * response's series under Kaiser's window. For an attenuation of A dB and a transition Δθ wide, Kaiser's formulas
     * give the order (A − 8) / (4.57 Δθ) and the shape β = 0.1102 (A − 8.7). Both then grow until the ripple is met on
     * a fine grid.
     */
    public Optional<double[]> polynomial() {
        double narrowest = steps.stream()
                .mapToDouble(step -> angle(step.stop) - angle(step.pass))
                .filter(width -> width > 0)
                .min()
                .orElse(Math.PI);
        double decibels = Math.max(50, -20 * Math.log10(ripple / 2));
        for (double order = (decibels - 8) / (4.57 * narrowest) + 2;
                order <= MAX_ORDER;
                order *= 1.05, decibels += 1.5) {
            double[] series = windowed((int) order, 0.1102 * (decibels - 8.7));
            if (error(series) <= ripple) {
                // So far the variable is 1 − f / radius, which is λ on the adjacency, and its negative on a Laplacian.
                double flip = domain.kind() == Shift.Kind.ADJACENCY ? 1 : -1;
                Arrays.setAll(series, k -> k % 2 == 1 ? flip * series[k] : series[k]);
                return Optional.of(series);
            }
        }
        return Optional.empty();
    }

    /** The θ from 0 to π at which f = radius (1 − cos θ). */
    private double angle(double frequency) {
        return 2 * Math.asin(Math.sqrt(Math.min(1, frequency / 2 / domain.radius())));
    }

    /**
     * The cosine series of the steps, c₀ = θ and cₖ = 2 sin(kθ) / k for a cut-off at the angle θ, times the window I₀(β
     * √(1 − (k / order)²)). Each step is scaled to be exact at frequency 0.
     */
    private double[] windowed(int order, double beta) {
        double[] series = new double[order + 1];
        series[0] = highFrequencyGain;
        for (Step step : steps) {
            double edge = angle(step.pass) / 2 + angle(step.stop) / 2;
            double[] own = new double[order + 1];
            Arrays.setAll(
                    own,
                    k -> (k == 0 ? edge : 2 * Math.sin(k * edge) / k)
                            * bessel(beta * Math.sqrt(1 - Math.pow((double) k / order, 2))));
            double atZero = Arrays.stream(own).sum();
            Arrays.setAll(series, k -> series[k] + step.height * own[k] / atZero);
        }
        return series;
    }

    /** The modified Bessel function I₀. */
    private static double bessel(double x) {
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-17 * sum; k++) {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }
        return sum;
    }

    /** The largest error of a cosine series outside the transition bands. */
    private double error(double[] series) {
        int intervals = 32 * Integer.highestOneBit(series.length);
        double[] padded = Arrays.copyOf(series, intervals + 1);
        padded[0] *= 2;
        double[] values =
                new FastCosineTransformer(DctNormalization.STANDARD_DCT_I).transform(padded, TransformType.FORWARD);
        double largest = 0;
        for (int i = 0; i <= intervals; i++) {
            double frequency = domain.radius() * (1 - Math.cos(Math.PI * i / intervals));
            double wanted = highFrequencyGain;
            for (Step step : steps) {
                wanted += frequency <= step.pass ? step.height : frequency < step.stop ? Double.NaN : 0;
            }
            largest = Double.isNaN(wanted) ? largest : Math.max(largest, Math.abs(values[i] - wanted));
        }
        return largest;
    }

    /** The ripple and the transition bands, for a message. */
    @Override
    public String toString() {
        return String.format(Locale.ROOT, "within %.2g of the ideal response", ripple)
                + steps.stream()
                        .map(step -> "from " + FrequencyDomain.brief(new Complex(step.pass)) + " to "
                                + FrequencyDomain.brief(new Complex(step.stop)))
                        .collect(Collectors.joining(" and ", steps.isEmpty() ? "" : ", except at frequencies ", ""));
    }
}
