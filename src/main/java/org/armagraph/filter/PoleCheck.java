package org.armagraph.filter;

import java.util.Arrays;
import java.util.Locale;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.MinimumDegree;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseLu;
import org.armagraph.linalg.SparseMatrix;

/**
 * Refuses a filter that has a pole on a graph's spectrum, without computing the spectrum. A pole between eigenvalues
 * is allowed, as long as S − p I can be inverted to the tolerance.
 */
final class PoleCheck {
    /** A factorisation of this many multiplications and entries takes a second or two. */
    private static final double QUICK_WORK = 2e9;

    private static final double QUICK_FILL = 5e6;

    /** Beyond this condition number the eigenvalues themselves are too uncertain to tell a pole from one. */
    private static final double SINGULAR = 1e13;

    private final Shift shift;
    private final FrequencyDomain domain;
    private final double tolerance;

    /** The largest known condition number of S − p I. */
    private double worstCondition = 1;

    /** The poles on or beside the domain whose distance from the eigenvalues is not yet known. */
    private Complex[] unchecked;

    /** Checks what is quick to check. On a graph too large for that, iterations fail to converge beside a bad pole. */
    PoleCheck(Shift shift, Complex[] poles, double tolerance) {
        this.shift = shift;
        this.tolerance = tolerance;
        domain = FrequencyDomain.of(shift);
        // The lowest frequency is an eigenvalue of every graph that has a cycle or a Laplacian.
        double known = shift.kind() == Shift.Kind.ADJACENCY && !shift.isNilpotent() ? 1 : 0;
        for (Complex pole : poles) {
            check(pole, domain.radius() / pole.subtract(known).abs());
        }
        unchecked = Arrays.stream(poles)
                .filter(pole ->
                        pole.getImaginary() >= 0 && domain.distance(pole) < Math.ulp(1.0) / reachable(tolerance))
                .toArray(Complex[]::new);
        MinimumDegree.Elimination elimination = unchecked.length == 0
                ? null
                : MinimumDegree.of(shift.matrix(), QUICK_FILL, QUICK_WORK / unchecked.length);
        if (elimination != null) {
            condition(elimination, (int) (2 * QUICK_FILL));
        }
    }

    /**
     * The relative error that rounding is allowed to cause: the tolerance, but at least 10⁻⁹. The estimates of that
     * error are pessimistic, so a stricter test would refuse sound filters.
     */
    static double reachable(double tolerance) {
        return Math.max(tolerance, 1e-9);
    }

    /**
     * The largest condition number of S − p I, after checking the remaining poles by factors in the given order. It is
     * infinite if those pass {@code maxFill} entries.
     */
    double condition(MinimumDegree.Elimination elimination, int maxFill) {
        if (unchecked.length > 0) {
            SparseMatrix ordered = shift.matrix().select(elimination.order());
            for (Complex pole : unchecked) {
                double norm = inverseNorm(ordered, pole, (int) elimination.fill(), maxFill);
                if (Double.isNaN(norm)) {
                    return Double.POSITIVE_INFINITY;
                }
                check(pole, Math.min(1 / domain.distance(pole), domain.radius() * norm));
            }
            unchecked = new Complex[0];
        }
        return worstCondition;
    }

    /** No eigenvalue is nearer to a pole inside the domain than this many radii. */
    double clearance() {
        return unchecked.length > 0 ? 0 : 1 / worstCondition;
    }

    /** An estimate of ‖(S − p I)⁻¹‖, or NaN if its factors are too large. */
    private static double inverseNorm(SparseMatrix matrix, Complex pole, int fill, int maxFill) {
        try {
            // Beside a real eigenvalue the inverse is nearly real or nearly imaginary; this weight shows both.
            SparseLu inverse = SparseLu.of(matrix, pole, new Complex(1, 0.7), fill, maxFill);
            double[] re = Panels.zeros(matrix.size());
            double[] im = Panels.zeros(matrix.size());
            return inverse == null
                    ? Double.NaN
                    : Panels.norm(matrix.size(), (x, y) -> {
                        Arrays.fill(y, 0);
                        inverse.addTo(x, y, re, im);
                    });
        } catch (ArithmeticException singular) {
            return Double.POSITIVE_INFINITY;
        }
    }

    private void check(Complex pole, double condition) {
        if (!(condition < SINGULAR)) {
            throw new BadInputException(
                    "the filter has a pole at " + FrequencyDomain.brief(pole)
                            + ", on the spectrum of this graph, so its output is unbounded. Design it with --method refined and the same graph flags.");
        }
        if (Math.ulp(1.0) * condition > reachable(tolerance)) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the filter has a pole at %s, so near the spectrum of this graph that rounding causes errors of %.1g. Raise --tolerance above that, or use a gentler filter.",
                    FrequencyDomain.brief(pole),
                    Math.ulp(1.0) * condition));
        }
        worstCondition = Math.max(worstCondition, condition);
    }
}
