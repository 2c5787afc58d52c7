package org.armagraph.design;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.graph.Shift;

/**
 * A desired response, as a function of the frequency f. On a Laplacian f is the eigenvalue λ. On the adjacency it is
 * 1 − λ, so that 0 is the lowest frequency on every shift. Where f is complex, the bands and tables use |f|.
 */
@PublicApi
public final class Response implements Serializable {
    private static final String CHOICES =
            "lowpass:1, highpass:1, bandpass:0.5,1.2, heat:5, tikhonov:100, mexican-hat:2 or a CSV file";

    /** Frequencies that differ by less than this fraction count as equal. */
    private static final double ROUNDING = 1e-9;

    private enum Shape {
        LOWPASS,
        HIGHPASS,
        BANDPASS,
        HEAT,
        TIKHONOV,
        MEXICAN_HAT,
        TABLE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Shape shape;

    /** The numbers after the colon, or a table's frequencies. */
    private final double[] parameters;

    private final double[] values;
    private final double[] weights;
    private final double transition;

    private Response(Shape shape, double[] parameters, double[] values, double[] weights, double transition) {
        this.shape = shape;
        this.parameters = parameters;
        this.values = values;
        this.weights = weights;
        this.transition = transition;
    }

    /**
     * One of {@code lowpass:C} (1 for f &lt; C), {@code highpass:C}, {@code bandpass:LOW,HIGH}, {@code heat:T} for
     * exp(−Tf), {@code tikhonov:W} for 1 / (1 + Wf), and {@code mexican-hat:S} for Sf exp(−Sf).
     */
    public static Response parse(String text) {
        Shape shape = shapeOf(text)
                .orElseThrow(() -> new BadInputException(
                        "there is no response " + Messages.quote(text) + ". Use " + CHOICES + "."));
        String[] words = text.substring(text.indexOf(':') + 1).split(",", -1);
        double[] numbers = Arrays.stream(words)
                .map(String::strip)
                .mapToDouble(w ->
                        w.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?") ? Double.parseDouble(w) : Double.NaN)
                .toArray();
        boolean band = shape == Shape.BANDPASS;
        if (numbers.length != (band ? 2 : 1)
                || !Arrays.stream(numbers).allMatch(Double::isFinite)
                || (band && numbers[0] >= numbers[1])) {
            throw new BadInputException("the response " + Messages.quote(text) + " needs "
                    + (band
                            ? "a lower and a higher finite number, as in bandpass:0.5,1.2."
                            : "one finite number, as in " + shape + ":1."));
        }
        return new Response(shape, numbers, new double[0], new double[0], 0);
    }

    /** Whether {@code text} is meant for {@link #parse}, as opposed to being the location of a table. */
    @Internal
    public static boolean isNamed(String text) {
        return shapeOf(text).isPresent() || text.matches("[A-Za-z][\\w-]+:[-+\\d.,eE ]*");
    }

    private static Optional<Shape> shapeOf(String text) {
        String name = text.split(":", 2)[0].strip();
        return Arrays.stream(Shape.values())
                .filter(shape -> shape != Shape.TABLE && shape.toString().equalsIgnoreCase(name))
                .findFirst();
    }

    /**
     * A table, linear between its frequencies and constant beyond them. A weight multiplies the squared error. Rows with
     * the same frequency are averaged by weight.
     */
    public static Response table(double[] frequencies, double[] values, double[] weights) {
        if (frequencies.length == 0 || values.length != frequencies.length || weights.length != frequencies.length) {
            throw new BadInputException(
                    "a response table needs at least one row, each with a frequency, a response and a weight.");
        }
        TreeMap<Double, double[]> rows = new TreeMap<>();
        for (int i = 0; i < frequencies.length; i++) {
            if (!Double.isFinite(frequencies[i])
                    || !Double.isFinite(values[i])
                    || !Double.isFinite(weights[i])
                    || weights[i] < 0) {
                throw new BadInputException("row " + (i + 1) + " of the response is (" + frequencies[i] + ", "
                        + values[i] + ", " + weights[i] + "). Give finite numbers, and a weight that is not negative.");
            }
            rows.merge(frequencies[i] + 0.0, new double[] {values[i], weights[i]}, (old, row) -> {
                double sum = old[1] + row[1];
                return new double[] {sum > 0 ? old[0] + (row[0] - old[0]) * row[1] / sum : old[0], sum};
            });
        }
        return new Response(
                Shape.TABLE,
                rows.keySet().stream().mapToDouble(f -> f).toArray(),
                rows.values().stream().mapToDouble(row -> row[0]).toArray(),
                rows.values().stream().mapToDouble(row -> row[1]).toArray(),
                0);
    }

    /**
     * The same low-, high- or band-pass, with a band of this width around each cut-off where the error does not count.
     */
    public Response transition(double width) {
        if (cutoffs().length == 0) {
            throw new BadInputException("the response " + this + " has no cut-off. Drop --transition.");
        }
        double widest = shape == Shape.BANDPASS ? parameters[1] - parameters[0] : Double.POSITIVE_INFINITY;
        if (!(width >= 0 && width < widest)) {
            throw new BadInputException(
                    "the transition band is " + width + " wide. Give a width from 0 up to that of the pass band.");
        }
        return new Response(shape, parameters, values, weights, width);
    }

    /** The response at a real frequency. It is linear across a transition band. */
    public double at(double frequency) {
        return at(Shift.Kind.LAPLACIAN, new Complex(frequency)).getReal();
    }

    /** The response at an eigenvalue of a kind of shift. */
    @Internal
    public Complex at(Shift.Kind kind, Complex lambda) {
        Complex f = frequency(kind, lambda);
        Complex scaled = f.multiply(parameters[0]);
        return switch (shape) {
            case LOWPASS -> new Complex(1 - step(f, parameters[0]));
            case HIGHPASS -> new Complex(step(f, parameters[0]));
            case BANDPASS -> new Complex(step(f, parameters[0]) - step(f, parameters[1]));
            case HEAT -> scaled.negate().exp();
            case TIKHONOV -> scaled.add(1).reciprocal();
            case MEXICAN_HAT -> scaled.multiply(scaled.negate().exp());
            case TABLE -> new Complex(interpolate(values, realFrequency(f)));
        };
    }

    /** The filter that has exactly this response on a kind of shift, if it is rational. */
    @Internal
    public Optional<ArmaFilter> exact(Shift.Kind kind) {
        double w = parameters[0];
        double[] a = kind == Shift.Kind.ADJACENCY ? new double[] {1 + w, -w} : new double[] {1, w};
        return shape == Shape.TIKHONOV ? Optional.of(ArmaFilter.of(a, new double[] {1})) : Optional.empty();
    }

    /** Whether the response has a cut-off with no transition band, which no filter can follow closely. */
    @Internal
    public boolean jumps() {
        return cutoffs().length > 0 && transition == 0;
    }

    /** Whether this is a low-, high- or band-pass. */
    @Internal
    public boolean isBand() {
        return cutoffs().length > 0;
    }

    /** Whether this is a band whose cut-offs all lie outside the frequencies from 0 to {@code highest}. */
    @Internal
    public boolean isFlatUpTo(double highest) {
        return isBand() && Arrays.stream(cutoffs()).noneMatch(cutoff -> cutoff > 0 && cutoff <= highest);
    }

    /** Whether the response is a smooth function of a complex frequency, as opposed to a band or a table. */
    @Internal
    public boolean isAnalytic() {
        return shape != Shape.TABLE && cutoffs().length == 0;
    }

    /** The span of frequencies, from 0, over which an analytic response changes. */
    @Internal
    public double width() {
        return 1 / Math.abs(parameters[0]);
    }

    /** The weight of the squared error at an eigenvalue. */
    double weight(Shift.Kind kind, Complex lambda) {
        double f = realFrequency(frequency(kind, lambda));
        if (shape == Shape.TABLE) {
            return interpolate(weights, f);
        }
        // The edges of a band count, whichever way they were rounded.
        return Arrays.stream(cutoffs()).anyMatch(c -> Math.abs(f - c) < transition / 2 * (1 - ROUNDING)) ? 0 : 1;
    }

    double[] cutoffs() {
        return switch (shape) {
            case LOWPASS, HIGHPASS, BANDPASS -> parameters;
            default -> new double[0];
        };
    }

    double transitionWidth() {
        return transition;
    }

    /** A table's own frequencies, in increasing order. A named response has none. */
    double[] knots() {
        return shape == Shape.TABLE ? parameters : new double[0];
    }

    /** The frequency of an eigenvalue. The map is its own inverse, so it also gives the eigenvalue of a frequency. */
    static Complex frequency(Shift.Kind kind, Complex lambda) {
        return kind == Shift.Kind.ADJACENCY ? Complex.ONE.subtract(lambda) : lambda;
    }

    /** f itself if it is real, and else |f|. */
    private static double realFrequency(Complex f) {
        return f.getImaginary() == 0 ? f.getReal() : f.abs();
    }

    /** 0 below a cut-off and 1 above it, and linear across a transition band. */
    private double step(Complex f, double cutoff) {
        double past = Math.abs(realFrequency(f)) - cutoff;
        // Eigenvalues that sit on the cut-off, as many of a tree's do on 1, fall on one side however they were rounded.
        return transition > 0 ? Math.max(0, Math.min(1, 0.5 + past / transition)) : past < -ROUNDING * cutoff ? 0 : 1;
    }

    private double interpolate(double[] column, double f) {
        int found = Arrays.binarySearch(parameters, f + 0.0);
        int above = found >= 0 ? found : -found - 1;
        if (found >= 0 || above == 0 || above == column.length) {
            return column[Math.min(above, column.length - 1)];
        }
        double share = (f - parameters[above - 1]) / (parameters[above] - parameters[above - 1]);
        return column[above - 1] * (1 - share) + column[above] * share;
    }

    /** The text that {@link #parse} reads, or {@code table}. */
    @Override
    public String toString() {
        return shape == Shape.TABLE
                ? "table"
                : shape + ":" + Arrays.toString(parameters).replaceAll("\\.0\\b|[\\[\\] ]", "");
    }
}
