package org.armagraph.design;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.PublicApi;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.jspecify.annotations.Nullable;

/**
 * The graph filter a(S)⁻¹ b(S), whose response is b(λ) / a(λ) for real polynomials a of order P and b of order Q. With
 * P = 0 it is an FIR filter. It does not exist on a shift that has an eigenvalue at one of its poles.
 */
@PublicApi
public final class ArmaFilter implements Serializable {
    /** Finding the poles takes time cubic in their number. */
    private static final int HIGHEST_P = 200;

    private final Basis basis;
    private final double[] a;
    private final double[] b;
    private final @Nullable FrequencyDomain domain;

    ArmaFilter(Basis basis, double[] a, double[] b, @Nullable FrequencyDomain domain) {
        this.basis = basis.isChebyshev() ? basis : Basis.MONOMIAL;
        this.a = unscaled(basis, a);
        this.b = unscaled(basis, b);
        this.domain = domain;
    }

    /** Turns coefficients of the powers of λ / 2ᵉ into those of the powers of λ, which is exact. */
    private static double[] unscaled(Basis basis, double[] coefficients) {
        int exponent = basis.isChebyshev() ? 0 : Math.getExponent(basis.radius());
        double[] plain = new double[coefficients.length];
        Arrays.setAll(plain, k -> Math.scalb(coefficients[k], -k * exponent) + 0.0);
        return plain;
    }

    /** The filter whose denominator is Σ a[p] λᵖ and whose numerator is Σ b[q] λ^q. */
    public static ArmaFilter of(double[] a, double[] b) {
        return of(Basis.MONOMIAL, a, b);
    }

    @Internal
    public static ArmaFilter of(Basis basis, double[] a, double[] b) {
        ArmaFilter filter = new ArmaFilter(basis, a, b, null);
        if (!filter.isValid()) {
            throw new BadInputException(
                    "a filter needs finite coefficients, at least one in b, and one in a that is not 0.");
        }
        if (filter.p() > HIGHEST_P) {
            throw new BadInputException("the denominator has order " + filter.p() + ", and the limit is " + HIGHEST_P
                    + ". Are a and b swapped?");
        }
        return filter;
    }

    /** Reads what {@link #toJson} or the {@code design} command wrote. */
    public static ArmaFilter fromJson(String json) {
        return fromJson(json, "the filter's JSON");
    }

    /** As {@link #fromJson(String)}, with the name of the source for messages. */
    @Internal
    public static ArmaFilter fromJson(String json, String source) {
        return FilterJson.read(json, source);
    }

    /** The filter as JSON, without loss of precision. */
    public String toJson() {
        return FilterJson.write(FilterJson.tree(this));
    }

    /** The denominator's coefficients, in the basis that {@link #toJson} names. */
    public double[] a() {
        return a.clone();
    }

    /** The numerator's coefficients, in the basis that {@link #toJson} names. */
    public double[] b() {
        return b.clone();
    }

    public int p() {
        return a.length - 1;
    }

    public int q() {
        return b.length - 1;
    }

    @Internal
    public Basis basis() {
        return basis;
    }

    /** The response at a real eigenvalue. */
    public double at(double lambda) {
        Complex z = new Complex(lambda);
        return basis.evaluate(b, z).getReal() / basis.evaluate(a, z).getReal();
    }

    @Internal
    public Complex at(Complex lambda) {
        return basis.evaluate(b, lambda).divide(basis.evaluate(a, lambda));
    }

    /** The roots of the denominator, newly computed, in the order of {@link Basis#roots}. */
    @Internal
    public Complex[] poles() {
        return basis.roots(a);
    }

    @Internal
    public Complex[] zeros() {
        return basis.roots(b);
    }

    /** A pole that lies on the interval or disc, if there is one. */
    @Internal
    public Optional<Complex> poleOn(FrequencyDomain where) {
        return Arrays.stream(poles()).filter(where::touches).findFirst();
    }

    /** What the filter was designed for, if that is known. */
    @Internal
    public @Nullable FrequencyDomain domain() {
        return domain;
    }

    /** The shift that the filter was designed for, or the graph's usual one if that is not known. */
    @Internal
    public Shift.Kind shiftOn(Graph graph) {
        return domain == null ? Shift.Kind.usualFor(graph) : domain.kind();
    }

    /** A warning, if the filter was designed for another kind of shift or for a narrower range of eigenvalues. */
    @Internal
    public Optional<String> mismatch(Shift shift) {
        if (domain == null || domain.covers(FrequencyDomain.of(shift))) {
            return Optional.empty();
        }
        return Optional.of("warning: the filter was designed for the " + domain.kind() + " shift on " + domain
                + ", but this graph's " + shift.kind() + " shift covers " + FrequencyDomain.of(shift)
                + ". Design it again with the same graph flags.");
    }

    boolean isValid() {
        return b.length > 0
                && Arrays.stream(a).anyMatch(value -> value != 0)
                && Arrays.stream(a).allMatch(Double::isFinite)
                && Arrays.stream(b).allMatch(Double::isFinite);
    }

    @Override
    public String toString() {
        return p() == 0 ? "FIR(" + q() + ")" : "ARMA(" + p() + "," + q() + ")";
    }
}
