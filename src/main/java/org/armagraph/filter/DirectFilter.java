package org.armagraph.filter;

import static org.armagraph.linalg.Panels.KERNELS;
import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.List;
import org.armagraph.Messages;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseLu;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * {@link PartialFractions} by sparse factors, which are made once and cost two substitutions for each snapshot. It suits
 * graphs with small separators, as networks on a surface have; on others the factors fill in.
 */
final class DirectFilter implements PreparedFilter {
    private final SparseMatrix scaledShift;
    private final PolynomialExpansion remainder;
    private final SparseLu[] factors;
    private final boolean complex;

    /** The largest backward error of a factorisation, measured on noise. */
    private final double residual;

    private DirectFilter(
            SparseMatrix scaledShift, FrequencyDomain domain, PartialFractions fractions, SparseLu[] factors) {
        this.factors = factors;
        remainder = fractions.remainder();
        complex = !fractions.terms().stream().allMatch(PartialFractions.Term::isReal);
        residual = backwardError(scaledShift, domain, fractions.terms(), factors);
        // A constant remainder needs only the size, so the matrix is kept out of the broadcast.
        this.scaledShift = remainder.order() > 0
                ? scaledShift
                : new SparseMatrix(new int[scaledShift.size() + 1], new int[0], new double[0]);
    }

    /** Factors a shift that is in elimination order. Null if a triangle would pass {@code maxFill} entries. */
    static @Nullable DirectFilter of(
            SparseMatrix shift, FrequencyDomain domain, PartialFractions fractions, int fill, int maxFill) {
        SparseLu[] factors = new SparseLu[fractions.terms().size()];
        for (int k = 0; k < factors.length; k++) {
            PartialFractions.Term term = fractions.terms().get(k);
            SparseLu factor = SparseLu.of(shift, term.pole(), term.weight(), fill, maxFill);
            if (factor == null) {
                return null;
            }
            factors[k] = factor;
        }
        return new DirectFilter(PolynomialExpansion.scaledShift(shift, domain), domain, fractions, factors);
    }

    /**
     * The largest ‖a(S) y − b(S) x‖ / (‖a(S)‖ ‖y‖ + ‖b(S) x‖) over the fractions b / a, for noise x. Only poles inside
     * the domain are tested: only they make the elimination pivot, so only their entries can grow.
     */
    private static double backwardError(
            SparseMatrix scaledShift, FrequencyDomain domain, List<PartialFractions.Term> terms, SparseLu[] factors) {
        double worst = Math.ulp(1.0);
        for (int k = 0; k < factors.length; k++) {
            PartialFractions.Term term = terms.get(k);
            if (domain.distance(term.pole()) > 0) {
                continue;
            }
            double[] x = Panels.noise(scaledShift.size());
            double[] y = new double[x.length];
            double[][] work = new double[4][x.length];
            factors[k].addTo(x, y, work[0], work[1]);
            PolynomialExpansion denominator = term.denominator(domain);
            denominator.apply(scaledShift, y, work[2], work, null);
            term.numerator(domain).apply(scaledShift, x, work[3], work, null);
            Panels.add(Panels.all(-1), work[3], work[2]);
            double[] residuals = KERNELS.norms(work[2]);
            double[] outputs = KERNELS.norms(y);
            double[] rights = KERNELS.norms(work[3]);
            for (int lane = 0; lane < LANES; lane++) {
                double scale = 2 * denominator.tail(0) * outputs[lane] + rights[lane];
                worst = scale == 0 ? worst : Math.max(worst, residuals[lane] / scale);
            }
        }
        return worst;
    }

    double residual() {
        return residual;
    }

    @Override
    public Worker open() {
        double[][] work = new double[2][];
        Arrays.setAll(work, k -> Panels.zeros(k == 0 || complex || remainder.order() > 0 ? scaledShift.size() : 0));
        return (x, y) -> {
            remainder.apply(scaledShift, x, y, work, null);
            for (SparseLu factor : factors) {
                factor.addTo(x, y, work[0], work[1]);
            }
            return PreparedFilter.converged(residual);
        };
    }

    @Override
    public String describe() {
        return Messages.count(factors.length, "sparse factorisation")
                + (remainder.order() > 0 ? " and a series of order " + remainder.order() : "");
    }
}
