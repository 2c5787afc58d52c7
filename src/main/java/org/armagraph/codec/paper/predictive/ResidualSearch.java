package org.armagraph.codec.paper.predictive;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.linalg.Qr;

/**
 * One iterate of the paper's search for the {@link RationalPredictor} with the least residual ‖(c / a)(S) x‖. As in the
 * Steiglitz–McBride iteration, y = a(S)⁻¹ x is taken from the previous iterate, and the next c minimises ‖c(S) y‖. That is a
 * quadratic form in the Gram matrix of the Sᵏy, so no eigenvalues are needed. It fixes only c = a − b, of which the a and b
 * of least norm are taken. Nothing limits the gain of the synthesis filter a / c.
 */
record ResidualSearch(int p, int q, RationalPredictor current, RationalPredictor best, double leastResidual)
        implements Serializable {
    /** Rounds of measurement: one to start, and one to judge each iterate. */
    static final int ROUNDS = 6;

    static ResidualSearch start(int p, int q) {
        return new ResidualSearch(p, q, RationalPredictor.NONE, RationalPredictor.NONE, Double.POSITIVE_INFINITY);
    }

    /** The entries of a Gram matrix. */
    int statistics() {
        return (Math.max(p, q) + 1) * (Math.max(p, q) + 1);
    }

    /** Each signal's Gram matrix under its own search. It holds NaN where the denominator could not be solved. */
    static List<double[]> measure(
            StoredShift shift, RationalFilter filter, List<ResidualSearch> searches, List<double[]> signals) {
        List<double[]> filtered = filter.apply(
                Collections.nCopies(signals.size(), new double[] {1}),
                searches.stream().map(search -> search.current.a()).toList(),
                signals);
        return IntStream.range(0, signals.size())
                .mapToObj(i -> {
                    double[][] powers = new double[Math.max(searches.get(i).p, searches.get(i).q) + 1][];
                    Arrays.setAll(
                            powers,
                            k -> k == 0 ? filtered.get(i) : shift.matrix().multiply(powers[k - 1]));
                    return Gram.of(powers);
                })
                .toList();
    }

    ResidualSearch next(double[] gram) {
        if (!Arrays.stream(gram).allMatch(Double::isFinite)) {
            return this;
        }
        int n = Math.max(p, q) + 1;
        double residual =
                current.weights().length == 0 ? Double.POSITIVE_INFINITY : Gram.quadraticForm(gram, current.c());
        double[][] columns = new double[n - 1][];
        Arrays.setAll(columns, k -> Arrays.copyOfRange(gram, (k + 1) * n + 1, (k + 2) * n));
        double[] negated = new Qr(columns, 1e-14).solve(Arrays.copyOfRange(gram, 1, n));
        // The solution is −cₖ for k ≥ 1. Where both aₖ and bₖ exist, each takes half.
        double[] weights = new double[p + q];
        Arrays.setAll(weights, i -> i < p ? -negated[i] / (i < q ? 2 : 1) : negated[i - p] / (i - p < p ? 2 : 1));
        return new ResidualSearch(
                p,
                q,
                new RationalPredictor(p, weights).rounded(),
                residual < leastResidual ? current : best,
                Math.min(residual, leastResidual));
    }
}
