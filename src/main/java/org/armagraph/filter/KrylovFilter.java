package org.armagraph.filter;

import static org.armagraph.linalg.Panels.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.Messages;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Lanczos;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseMatrix;

/**
 * {@link PartialFractions} by iteration. For a symmetric shift all the systems S − p I have one Krylov space, so one
 * Lanczos run serves every pole off the spectrum's interval. A first pass finds the tridiagonal matrix T, and a second
 * sums V Σ Re(w (T − p I)⁻¹) e₁ ‖x‖, so memory does not grow with the iterations or the poles. Any other pole is a
 * {@link RationalOperator} of its own.
 */
final class KrylovFilter implements PreparedFilter {
    private final SparseMatrix scaledShift;
    private final PolynomialExpansion remainder;
    private final RationalOperator[] separate;

    // The shared poles and their weights, as fractions in the scaled shift U.
    private final Complex[] poles;
    private final Complex[] weights;

    /** For each, |w| ‖(S − p I)⁻¹‖: the error that a unit of residual can cause. */
    private final double[] gains;

    /** The error allowed to the shared run, and to each separate pole, for a unit input. */
    private final double error;

    private final int maxIterations;

    KrylovFilter(
            SparseMatrix scaledShift,
            FrequencyDomain domain,
            PartialFractions fractions,
            Accuracy accuracy,
            int maxIterations) {
        this.scaledShift = scaledShift;
        this.maxIterations = maxIterations;
        remainder = fractions.remainder();
        List<PartialFractions.Term> shared = fractions.terms().stream()
                .filter(term -> !domain.isDisc() && domain.distance(term.pole()) > 0)
                .toList();
        separate = fractions.terms().stream()
                .filter(term -> !shared.contains(term))
                .map(term -> new RationalOperator(
                        scaledShift,
                        domain,
                        term.numerator(domain),
                        term.denominator(domain),
                        new Complex[] {term.pole()},
                        maxIterations))
                .sorted(Comparator.comparingInt(RationalOperator::order).reversed())
                .toArray(RationalOperator[]::new);
        poles = shared.stream()
                .map(term -> term.pole().subtract(domain.center()).divide(domain.radius()))
                .toArray(Complex[]::new);
        weights = shared.stream()
                .map(term -> term.weight().divide(domain.radius()))
                .toArray(Complex[]::new);
        gains = new double[poles.length];
        Arrays.setAll(
                gains, k -> weights[k].abs() / domain.distance(shared.get(k).pole()));
        error = accuracy.floor / (separate.length + 2);
    }

    @Override
    public Worker open() {
        int size = scaledShift.size();
        double[][] workspace = remainder.workspace(size);
        Lanczos lanczos = new Lanczos(poles.length > 0 ? size : 0);
        RationalOperator.Workspace space = separate.length > 0 ? new RationalOperator.Workspace(separate[0]) : null;
        double[] part = Panels.zeros(separate.length > 0 ? size : 0);
        return (x, y) -> {
            remainder.apply(scaledShift, x, y, workspace, null);
            Krylov.Result total = poles.length > 0 ? addShared(lanczos, x, y) : PreparedFilter.converged(0);
            for (int k = 0; space != null && k < separate.length; k++) {
                Krylov.Result one = separate[k].apply(space, x, part, error, 0);
                Panels.add(Panels.ONES, part, y);
                for (int lane = 0; lane < LANES; lane++) {
                    total.iterations()[lane] += one.iterations()[lane];
                    total.residuals()[lane] = Math.max(total.residuals()[lane], one.residuals()[lane]);
                    total.converged()[lane] &= one.converged()[lane];
                }
            }
            return total;
        };
    }

    private Krylov.Result addShared(Lanczos lanczos, double[] x, double[] y) {
        Krylov.Operator product = Krylov.Operator.of(scaledShift);
        lanczos.start(x);
        Tridiagonal[] lanes = new Tridiagonal[LANES];
        Arrays.setAll(lanes, lane -> new Tridiagonal(lanczos.beta(lane)));
        int length = 0;
        for (; length < maxIterations && !Arrays.stream(lanes).allMatch(lane -> lane.converged); length++) {
            lanczos.advance(product);
            for (int lane = 0; lane < LANES; lane++) {
                lanes[lane].add(lanczos.alpha(lane), lanczos.beta(lane));
            }
        }
        Krylov.Result result = PreparedFilter.converged(0);
        double[][] sums = new double[length][LANES];
        for (int lane = 0; lane < LANES; lane++) {
            lanes[lane].solve(sums, lane);
            result.iterations()[lane] = lanes[lane].entries.size();
            result.residuals()[lane] =
                    Arrays.stream(lanes[lane].residuals).max().orElseThrow();
            result.converged()[lane] = lanes[lane].converged;
        }
        lanczos.start(x);
        for (int k = 0; k < length; k++) {
            if (k > 0) {
                lanczos.advance(product);
            }
            Panels.add(sums[k], lanczos.vector(), y);
        }
        return result;
    }

    /**
     * One lane's tridiagonal T, as its pairs (α, β). After k steps the residual of the system with pole p is ‖x‖ ∏
     * |βⱼ₊₁ / dⱼ|, where dⱼ = αⱼ − p − βⱼ² / dⱼ₋₁ are the pivots of T − p I. None can vanish, as p is off the interval
     * that holds the eigenvalues of T.
     */
    private final class Tridiagonal {
        final List<double[]> entries = new ArrayList<>();
        final double[] residuals = new double[poles.length];
        boolean converged;
        /** β² / d of the last step, for each pole. */
        private final Complex[] schurTerms = new Complex[poles.length];

        private final double norm;

        Tridiagonal(double norm) {
            this.norm = norm;
            converged = norm == 0;
            Arrays.fill(residuals, converged ? 0 : 1);
            Arrays.fill(schurTerms, Complex.ZERO);
        }

        void add(double alpha, double beta) {
            if (converged) {
                return;
            }
            entries.add(new double[] {alpha, beta});
            double bound = 0;
            for (int k = 0; k < poles.length; k++) {
                Complex ratio = ratio(alpha, beta, poles[k], schurTerms[k]);
                schurTerms[k] = ratio.multiply(beta);
                residuals[k] *= ratio.abs();
                bound += gains[k] * residuals[k];
            }
            converged = bound <= error;
        }

        /** β over the pivot, in the elimination from the top or from the bottom. */
        private static Complex ratio(double alpha, double beta, Complex pole, Complex schurTerms) {
            return new Complex(beta).divide(pole.add(schurTerms).negate().add(alpha));
        }

        /** Adds each Lanczos vector's weight to the lane, from the continued fraction of (T − p I)⁻¹ e₁. */
        void solve(double[][] sums, int lane) {
            Complex[] ratios = new Complex[entries.size()];
            for (int k = 0; k < poles.length; k++) {
                Complex below = Complex.ZERO;
                for (int j = ratios.length - 1; j >= 0; j--) {
                    double beta = j == 0 ? norm : entries.get(j - 1)[1];
                    ratios[j] = ratio(entries.get(j)[0], beta, poles[k], below);
                    below = ratios[j].multiply(beta);
                }
                Complex entry = weights[k].negate();
                for (int j = 0; j < ratios.length; j++) {
                    entry = entry.multiply(ratios[j]).negate();
                    sums[j][lane] += entry.getReal();
                }
            }
        }
    }

    @Override
    public String describe() {
        String shared = "one Lanczos run for " + Messages.count(poles.length, "fraction");
        return separate.length == 0
                ? shared
                : (poles.length > 0 ? shared + ", and " : "") + separate[0].kind + " for "
                        + Messages.count(separate.length, "fraction");
    }
}
