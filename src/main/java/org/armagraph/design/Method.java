package org.armagraph.design;

import java.util.Locale;
import org.armagraph.Choices;
import org.armagraph.Internal;
import org.armagraph.PublicApi;

/** The ways to design a filter. */
@PublicApi
public enum Method {
    /** A polynomial, by least squares. */
    FIR,
    /** A polynomial, by truncating the response's Chebyshev series. Only for real frequencies. */
    CHEBYSHEV,
    /** Least squares on the modified error h a(λ) − b(λ), where h is the desired response. */
    PRONY_LS,
    /** The denominator from the modified error, then the numerator from the true error h − b(λ) / a(λ). */
    PRONY_PROJECTION,
    /** The paper's iteration from Prony's projection, with the best iterate kept. */
    ITERATIVE,
    /** Descent on the true error from several starts, with no pole on the interval or disc. */
    REFINED;

    /** The method that {@link #toString} names, such as {@code prony-ls}. */
    @Internal
    public static Method parse(String name) {
        return Choices.parse(values(), "method", name);
    }

    boolean isPolynomial() {
        return this == FIR || this == CHEBYSHEV;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
