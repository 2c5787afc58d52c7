package org.armagraph.filter;

import java.util.Arrays;
import java.util.Locale;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.Messages;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.linalg.SparseMatrix;

/**
 * What each solver is expected to cost, counted in multiplications by one matrix entry for one snapshot. The constants
 * are ratios of measured kernel times. A choice never rests on a clock, so a rerun makes the same one.
 */
public final class Costs {
    /** One pass over a node's entries in a few panels. */
    private static final double PASS = 4;

    /** A multiplication during set-up, which is not vectorised over snapshots. */
    private static final double SCALAR = 12;

    /** Ordering, for each entry of the shift, and the bookkeeping of factoring, for each entry of a triangle. */
    private static final double ORDERING = 2000;

    private static final double BOOKKEEPING = 500;

    /** Complex factors take four times the arithmetic, but only twice the memory traffic. */
    private static final double COMPLEX = 2.5;

    private final double size;
    private final double entries;

    Costs(SparseMatrix shift) {
        size = shift.size();
        entries = shift.nonzeros();
    }

    /** One snapshot through a polynomial of some order. */
    double series(double order) {
        return order * (entries + PASS * size) + PASS * size;
    }

    /** Two passes of the Lanczos recurrence, each of which also orthogonalises and scales. */
    double lanczos(double steps) {
        return 2 * steps * (entries + 3 * PASS * size);
    }

    /** One snapshot through a dense matrix. */
    double dense() {
        return size * size;
    }

    /** Finding an elimination order, once. */
    double ordering() {
        return ORDERING * entries;
    }

    /** The number of factorisations, with a complex one counted as {@link #COMPLEX} real ones. */
    private static double factors(PartialFractions fractions) {
        return fractions.terms().stream()
                .mapToDouble(term -> term.isReal() ? 1 : COMPLEX)
                .sum();
    }

    /** One snapshot through factors that have {@code fill} entries in each triangle. */
    double substitution(PartialFractions fractions, double fill) {
        return factors(fractions) * (2 * fill + 3 * PASS * size)
                + series(fractions.remainder().order());
    }

    /** Making the factors, once, at {@code work} multiplications for each. */
    double factoring(PartialFractions fractions, double fill, double work) {
        return factors(fractions) * (SCALAR * work + BOOKKEEPING * fill);
    }

    /** The most multiplications in one factorisation that a cost pays for. */
    static double work(PartialFractions fractions, double cost) {
        return cost / SCALAR / factors(fractions);
    }

    /**
     * One line on what applying a filter takes on any graph whose eigenvalues lie in a domain, to the default
     * tolerance.
     */
    public static String describe(ArmaFilter filter, FrequencyDomain domain) {
        if (filter.p() == 0) {
            return Messages.count(filter.q(), "product") + " with the shift for each snapshot";
        }
        Complex[] poles = filter.poles();
        if (filter.poleOn(domain).isPresent()) {
            return "unknown, as a pole lies among the possible eigenvalues";
        }
        FilterProblem problem = FilterProblem.of(filter, 0, domain, Planner.TOLERANCE);
        PartialFractions fractions = problem.fractions();
        PolynomialExpansion series = problem.series();
        double[] sizes = PolynomialExpansion.extremalPoints(domain, poles)
                .mapToDouble(z -> filter.basis().evaluate(filter.a(), z).abs())
                .toArray();
        double condition = Arrays.stream(sizes).max().orElseThrow()
                / Arrays.stream(sizes).min().orElseThrow();
        double iterations = Math.ceil(Math.sqrt(condition) / 2 * Math.log(2 / Planner.TOLERANCE));
        return "for each snapshot, "
                + (series == null ? "over " + PolynomialExpansion.MAX_ORDER : "about " + problem.usualOrder(series))
                + " products with the shift as a series"
                + (fractions == null || fractions.terms().isEmpty()
                        ? ""
                        : ", or " + Messages.count(fractions.terms().size(), "factored solve"))
                + (domain.isDisc()
                        ? ""
                        : String.format(
                                Locale.ROOT, "; plain CG up to %,.0f products", filter.p() * iterations + filter.q()))
                + String.format(Locale.ROOT, " (the denominator's condition number is %.2g)", condition);
    }
}
