package org.armagraph.filter;

import java.util.Locale;
import org.armagraph.Choices;
import org.armagraph.Internal;
import org.armagraph.PublicApi;

/** The ways to apply a filter. All give the same result within the tolerance, or fail. */
@PublicApi
public enum Solver {
    /** Whichever of the others is expected to finish first, set-up included. */
    AUTO,
    /**
     * Preconditioned conjugate gradients on a(S) y = b(S) x; MINRES if a(S) is indefinite, and GMRES if the graph is
     * directed.
     */
    CG,
    /** Partial fractions, with one Krylov space for all poles on an undirected graph. */
    KRYLOV,
    /** A polynomial that follows the response: a Chebyshev series, or a Taylor series on a directed graph. */
    CHEBYSHEV,
    /** Partial fractions, with one sparse factorisation for each pole or conjugate pair. */
    DIRECT,
    /** The whole operator as a matrix, for small graphs. */
    DENSE;

    /** The solver that {@link #toString} names. */
    @Internal
    public static Solver parse(String name) {
        return Choices.parse(values(), "solver", name);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
